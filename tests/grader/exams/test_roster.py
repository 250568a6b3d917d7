import io

import pytest
import xlsxwriter

from grader.exams.roster import open_roster
from problems.errors import InputError
from tests.grader.exams.mock_exam import read_roster

CLASS = [("0429", "Zoë Müller"), ("0430", "Tom Lee")]


def read(text, encoding="utf-8"):
    return [(entry.id, entry.name) for entry in read_roster(text.encode(encoding), "roster.csv")]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("id,name\n0429,Zoë Müller\n0430,Tom Lee\n", "utf-8"),
        ("Class of 2026\r\n\r\n;NAME ;Id\r\n;Zoë  Müller;0429\r\n;;\r\n;Tom Lee;0430", "cp1252"),
        ("Student ID\tFull name\tNotes\n0429\tZoë Müller\tlate\n0430\tTom Lee", "utf-16"),
        (
            '"First name","Last name","ID number","Email address",Groups\n'
            "Zoë,Müller,0429,z@example.org,A\nTom,Lee,0430,t@example.org,\n",
            "utf-8-sig",
        ),
        (
            '"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Last Access"\n'
            '"Müller"\t"Zoë"\t"0429"\t""\t""\n"Lee"\t"Tom"\t"0430"\t""\t""\n'
            '"Ng_PreviewUser"\t"Al"\t"ang_previewuser"\t""\t""\n',
            "utf-16",
        ),
    ],
)
def test_rosters_read_alike_however_they_were_saved(text, encoding):
    assert read(text, encoding) == CLASS


def test_canvas_gives_the_schools_id_and_keeps_its_own_for_file_names():
    text = (
        "Student,ID,SIS User ID,SIS Login ID,Section,Sheet 1 (3001)\n"
        ",,,,,Manual Posting\n    Points Possible,,,,,10\n"
        '"Lee, Tom",4711,0430,tlee,A,\n"Student, Test",4712,,5f3a,A,\n'
    )
    (entry,) = read_roster(text.encode(), "canvas.csv")
    assert (entry.id, entry.name, set(entry.aliases)) == ("0430", "Lee, Tom", {"4711", "tlee"})


def test_moodles_grading_worksheet_is_a_roster():
    text = "Identifier,Full name,Email address,Grade\nParticipant 7,Tom Lee,t@example.org,\n"
    (entry,) = read_roster(text.encode(), "grades.csv")
    assert (entry.id, entry.aliases) == ("t@example.org", ("Participant 7",))


def test_a_comma_in_an_unquoted_name_is_kept():
    assert read("id,name\n1,Lee, Tom\n") == [("1", "Lee, Tom")]


def test_every_fault_is_named_with_its_line():
    with pytest.raises(InputError) as caught:
        read("id,name\n1,Ann\n,Bob\n1,Cy\n2.02401E+11,Di\n#REF!,Ed\n")
    said = {fault.line: fault.message for fault in caught.value.faults}
    assert list(said) == [3, 4, 5, 6]
    assert '"Bob" has no id' in said[3]
    assert "on line 2 too" in said[4]
    assert "shortened" in said[5]


@pytest.mark.parametrize(("text", "fix"), [("1,Ann\n", "id,name"), ("id,name\n", "no students")])
def test_a_roster_without_headings_or_students_is_refused(text, fix):
    with pytest.raises(InputError, match=fix):
        read(text)


def test_names_in_another_code_page_are_not_misprinted_in_silence(tmp_path):
    (tmp_path / "roster.csv").write_bytes("id,name\n1,Иван Крылов\n".encode("cp1251"))
    with pytest.warns(UnicodeWarning, match=r"roster.csv: .*UTF-8"):
        open_roster(tmp_path / "roster.csv")


@pytest.mark.parametrize("later", ["3,Cy\n", '3,"Cy"\n4,Di\n'])
def test_a_quotation_mark_left_open_does_not_swallow_later_students(later):
    with pytest.raises(InputError, match="line 3: a quotation mark"):
        read_roster(f'id,name\n1,"Ann" Lee\n2,"Bob\n{later}'.encode(), "roster.csv")


@pytest.mark.parametrize(
    "headings",
    [
        "Vorname,Nachname,ID-Nummer,E-Mail-Adresse",
        "Vorname,Name,Matrikelnummer,E-Mail",
        "Prénom,Nom de famille,Numéro d’identification,Adresse de courriel",
        "Nombre,Apellido(s),Número de ID,Dirección de correo",
        "Nome,Cognome,Codice identificativo,Indirizzo email",
        "Adı,Soyadı,Öğrenci No,E-posta adresi",
        "Имя,Фамилия,Индивидуальный номер,Адрес электронной почты",
        "名,姓,学号,电子邮件地址",
    ],
)
def test_headings_in_other_languages(headings):
    (entry,) = read_roster(f"{headings}\nZoë,Müller,0429,z@example.org".encode(), "roster.csv")
    assert (entry.id, entry.name, entry.aliases) == ("0429", "Zoë Müller", ("z@example.org",))


def test_unknown_headings_are_named_by_flags():
    content = b"Jina,Ukoo,Nambari\nZoe,Muller,0429"
    with pytest.raises(InputError, match=r'--id-column and --name-column, from: "Jina", "Ukoo"'):
        read_roster(content, "roster.csv")
    (entry,) = read_roster(content, "roster.csv", "nambari", ["Jina", "Ukoo"])
    assert (entry.id, entry.name) == ("0429", "Zoe Muller")


TWO = [("1", "Ann Lee"), ("2", "Bo Ng")]


def read_and_told(content):
    told = []
    content = content.encode() if isinstance(content, str) else content
    entries = read_roster(content, "roster", tell=told.append)
    return [(entry.id, entry.name) for entry in entries], "\n".join(told)


def workbook(tabs, change=lambda book: None):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "strings_to_numbers": True}) as book:
        for name, text in tabs.items():
            page = book.add_worksheet(name)
            for row, line in enumerate(text.splitlines()):
                page.write_row(row, 0, line.split(","))
        change(book)
    return output.getvalue()


def test_every_visible_tab_with_a_class_list_is_read_and_named():
    tabs = {
        "Deck": "id,name\n1,Ann Lee",
        "Rooms": "Room,Seats\nB2,40",
        "Engine": "Engine cadets\nSurname,First name,Student no\nNg,Bo,2",
        "Last year": "id,name\n9,Old Hand",
        "Sheet5": "",
    }
    students, told = read_and_told(workbook(tabs, lambda book: book.worksheets()[3].hide()))
    assert students == TWO
    assert 'were read: "Deck" (1 student), "Engine" (1 student).' in told
    assert 'and names, and were passed over: "Rooms".' in told
    assert 'are hidden, and were passed over: "Last year".' in told


def test_a_student_on_two_tabs_gets_one_paper_but_two_students_cannot_share_an_id():
    tabs = {"All": "id,name\n1,Ann Lee\n2,Bo Ng", "Mail": "id,name,email\n2,NG Bo,b@x.example"}
    assert read_roster(workbook(tabs), "roster")[1].aliases == ("b@x.example",)
    students, told = read_and_told(workbook(tabs))
    assert students == TWO
    assert "count once: 2." in told
    with pytest.raises(InputError, match=r'line 2: worksheet "B": .* on line 2 of worksheet "A"'):
        read_and_told(workbook({"A": "id,name\n1,Ann Lee", "B": "id,name\n1,Bo Ng"}))


def test_a_hidden_row_is_passed_over_and_listed():
    def hide(book):
        book.worksheets()[0].set_row(2, options={"hidden": True})

    students, told = read_and_told(workbook({"A": "id,name\n1,Ann Lee\n7,Gone\n2,Bo Ng"}, hide))
    assert students == TWO
    assert 'hidden, and were passed over: line 3 "7, Gone".' in told


@pytest.mark.parametrize(
    ("number", "number_format", "id"),
    [
        (429, "00000", "00429"),
        (429, '"S"0000', "S0429"),
        (260429, "00-0000", "26-0429"),
        (1002, "#,##0.00", "1002"),
        (202401000429, "0.00E+00", "202401000429"),
    ],
)
def test_an_id_is_what_its_number_format_makes_of_it(number, number_format, id):
    def write(book):
        book.worksheets()[0].write(1, 0, number, book.add_format({"num_format": number_format}))

    assert read_and_told(workbook({"A": "id,name\n,Ann Lee"}, write))[0] == [(id, "Ann Lee")]


@pytest.mark.parametrize(
    "text",
    [
        "id,name,,id,name\n1,Ann Lee,,2,Bo Ng\n",
        "No,Name,ID,No,Name,ID\n1,Ann Lee,1,21,Bo Ng,2\n",
        "Group A,,,Group B\nid,name,,Student number,Full name\n1,Ann Lee,,2,Bo Ng\n",
        "id,name,id 2,name 2\n1,Ann Lee,2,Bo Ng\n",
        "id,name,,id,name\n1,Ann Lee\n,,,2,Bo Ng\n",
        "id,name\n1,Ann Lee\n\nname,id\nBo Ng,2\n",
    ],
)
def test_lists_may_stand_side_by_side_or_one_under_another(text):
    assert read_and_told(text) == (TWO, "")


@pytest.mark.parametrize(
    "row",
    [
        "Group A,", "Deck cadets,", "2B,", "--- Mornings ---,", ",Group B", "Total,2", "TOTAL:,2",
        "Count,2", "Enrolled,2", "Total,2 students", ",Total: 2", "Summe,2", "Group A,Morning",
        "Tutor,Dr Okafor", "No. of students,2", "2 students,", "Printed on 3 May,",
    ],
)  # fmt: skip
def test_a_row_that_heads_or_counts_a_group_gets_no_paper_and_is_listed(row):
    students, told = read_and_told(f"id,name\n1,Ann Lee\n{row}\n2,Bo Ng\n")
    assert students == TWO
    assert f'not students, and were passed over: line 3 "{row.split(",")[0]}' in told


@pytest.mark.parametrize(
    "rows",
    [
        "Group 1,Ann and Bo\nGroup 2,Cy and Di",
        "alee,Ann Lee\nsum,Sum Yee",
        "1,Ann Lee\nTBC,Bo Mean",
        "1,\n2,",
        "id1,Student 1\nid2,Student 2",
        "alee,Ann Lee\n0429,2/O Bo Ng",
        "alee,Ann Lee\n0429,3rd Mate Ng",
    ],
)
def test_a_student_is_not_taken_for_a_heading_or_a_sum(rows):
    assert read_and_told(f"id,name\n{rows}") == (
        [tuple(r.split(",")) for r in rows.split("\n")],
        "",
    )


def test_a_student_without_a_name_keeps_their_paper_and_is_listed():
    assert read_and_told("id,name\n1,Ann Lee\n2,\n") == (
        [("1", "Ann Lee"), ("2", "")],
        'roster: These students have no name: line 3 "2".',
    )


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("id,name,email\n1,Smith, John,js@x.example", "more cells than headings"),
        ("id,name,email,\n1,Smith, John,js@x.example", "more cells than headings"),
        ("name,id\nSmith, John,1", "more cells than headings"),
        ("id,name\n1,Ann Lee,a@x.example", "more cells than headings"),
        ("id,name\n1,Ann Lee,,3,Bo Ng", "more cells than headings"),
        ("id,name,email,group\n1,Smith, John,js@x.example", '"John" stands where the address'),
    ],
)
def test_a_row_that_does_not_fit_its_headings_is_refused(text, said):
    with pytest.raises(InputError, match=f"line 2: .*{said}"):
        read(text)


@pytest.mark.parametrize(
    "heading", ["Student email", "E-mail (college)", "Student's e-mail address", "Mail", "Email ID"]
)
def test_the_students_address_is_read_under_any_heading_for_it(heading):
    text = f"Student ID,Name,Tutor email,{heading}\n1,Ann Lee,t@x.example,a@x.example"
    (entry,) = read_roster(text.encode(), "roster.csv")
    assert (entry.id, entry.aliases) == ("1", ("a@x.example",))


def test_addresses_that_may_be_someone_elses_are_left_and_named():
    text = "id,name,Parent email\n1,Ann Lee,p@x.example"
    assert read_roster(text.encode(), "roster.csv")[0].aliases == ()
    assert 'The addresses under "Parent email" were not read.' in read_and_told(text)[1]

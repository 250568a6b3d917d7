"""The samples are mock exports, shaped after each platform's."""

from pathlib import Path

import pytest

from grader.platforms.gradebook.filling import fill_gradebook
from grader.platforms.gradebook.grade_columns import Gradebook
from grader.results.record import Results, StudentRecord
from keelmark.cli import main
from problems.errors import InputError

SAMPLES = Path(__file__).parent / "samples"


def student(id, score, *aliases):
    status = "missing" if score is None else "graded"
    return StudentRecord(
        id=id, name="", aliases=aliases, status=status, score=score, out_of=20, problems={}
    )


def results_of(*students):
    empty = dict.fromkeys(("problems", "files", "review", "moved"), ())
    return Results(exam="e", title="Quiz", out_of=20, regraded=False, students=students, **empty)


RESULTS = results_of(
    student("0429", 15, "ann@example.org"),
    student("s2", 0, "jose@example.org"),
    student("s3", None, "abe@example.org"),
    student("s4", 20),
)


def fill(text, results=RESULTS, encoding="utf-8", id_column=None, **options):
    return fill_gradebook(
        Gradebook(text.encode(encoding), "book.csv", id_column), results, **options
    )


@pytest.mark.parametrize(
    ("name", "encoding", "changes"),
    [
        ("canvas.csv", "utf-8", {"4.00,,": "4.00,7.5,", "3.50,1.00,": "3.50,0,"}),
        (
            "moodle-export.csv",
            "utf-8",
            {"ann@example.org,-": "ann@example.org,15", "jose@example.org,-": "jose@example.org,0"},
        ),
        (
            "moodle-worksheet.csv",
            "utf-8",
            {',,100.00,Yes,-,"': ',75,100.00,Yes,-,"', 'grading",,': 'grading",0,'},
        ),
        (
            "blackboard.xls",
            "utf-16-le",
            {'"0429"\t""\t""': '"0429"\t""\t"1500"', "Needs Grading": "0"},
        ),
    ],
)
def test_only_the_marks_change(name, encoding, changes):
    expected = content = (SAMPLES / name).read_bytes()
    for old, new in changes.items():
        assert expected.count(old.encode(encoding)) == 1
        expected = expected.replace(old.encode(encoding), new.encode(encoding))
    filled = fill_gradebook(
        Gradebook(content, name), RESULTS, column="quiz 1" if "canvas" in name else None
    )
    assert filled.content == expected
    assert filled.without_row == ["s4"]
    assert filled.left[0].endswith("no mark (missing).")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_line_ends_and_decimal_commas_are_kept(encoding, end):
    lines = ["sep=;", "Notes", "Name;Username;Grade;Maximum Grade", "Zoë €;429;{};10,00", "", "x;y"]
    text = end.join(lines)
    assert fill(text.format(""), encoding=encoding).content == text.format("7,5").encode(encoding)


def test_a_stray_byte_in_utf8_is_kept():
    content = "Name,sid,Grade\nZoë,s4,{}\nJos".encode() + b"\xe9,s77,\n"
    with pytest.warns(UnicodeWarning, match="book.csv: The file is not Unicode"):
        filled = fill_gradebook(Gradebook(content.replace(b"{}", b""), "book.csv"), RESULTS)
    assert filled.content == content.replace(b"{}", b"20")
    assert "José" in filled.left[0]


def test_points_possible_is_found_in_any_column():
    filled = fill("Quiz (1),sid,Student\n1.0E+02,,Points Possible\n,0429,Ann")
    assert filled.content.endswith(b"\n75,0429,Ann")


def test_a_row_without_its_maximum_is_left():
    filled = fill("sid,Grade,Maximum Grade\n0429,,\ns4,,10")
    assert filled.content.endswith(b"\n0429,,\ns4,10,10")


def test_a_decimal_comma_is_quoted_and_a_short_row_is_padded():
    head = 'Student,SIS User ID,Section,Quiz (1)\nPoints Possible,,,"10,00"\n'
    assert fill(head + "Ann,0429").content.decode() == head + 'Ann,0429,,"7,5"'


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ("0429,jose@example.org,", "could be 0429 or s2"),
        ("0429,,\n,ann@example.org,", "another row fits 0429"),
        ("0429,,EX", "excused"),
        ("s77,,", "no student of this exam"),
        ("0429,,,5", "more cells"),
    ],
)
def test_doubtful_rows_are_listed_and_left(rows, reason):
    text = f"Username,Email,Grade\n{rows}\ns4,,"
    filled = fill(text)
    assert filled.content.decode() == text + "20"
    assert reason in filled.left[0]


def test_ids_that_differ_only_in_zeros_are_not_guessed_between():
    filled = fill("sid,Grade\n07,\n007,\n", results_of(student("07", 1), student("7", 2)))
    assert filled.content == b"sid,Grade\n07,1\n007,\n"


def test_a_platforms_own_number_is_not_taken_for_a_student_id():
    with pytest.raises(InputError, match="no row fits"):
        fill("Student,ID,SIS User ID,Quiz (1)\nOlga,429,s99,")
    assert fill("Student,ID,SIS User ID,Quiz (1)\nAnn,429,,").filled == 1


def test_headings_in_another_language_can_be_named():
    options = {"id_column": "matrikel", "column": "Note", "out_of": 6}
    assert fill("Matrikel;Note\n0429;", **options).content == b"Matrikel;Note\n0429;4.5"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("sid,A (1),B (2)\ns4,,", {}, r'several columns .* "A \(1\)", "B \(2\)"'),
        ("sid,Quiz (1)\ns4,", {"column": "Quizz (1)"}, "Did you mean"),
        ("sid,Quiz (1)\ns4,", {"column": "sid"}, "does not hold marks"),
        ("sid,Quiz (Letter)\ns4,", {"column": "Quiz (Letter)"}, "does not hold marks"),
        ("Name,Grade\nAnn,", {}, "--id-column"),
        ("sid,Grade,Maximum Grade\ns4,,10", {"out_of": 5}, "out of 10"),
        ("sid,Grade,Scale\ns4,,Pass", {}, "scale"),
        ("%PDF-1.4", {}, "a PDF"),
        ("", {}, "empty"),
    ],
)
def test_refusals_name_the_fix(text, options, message):
    with pytest.raises(InputError, match=message):
        fill(text, **options)


def test_the_command_says_what_it_scaled_and_left(tmp_path, capsys):
    (tmp_path / "results.json").write_text(RESULTS.model_dump_json(), encoding="utf-8")
    (tmp_path / "grades.csv").write_text("id,score\n0429,20\n", encoding="utf-8")
    book = tmp_path / "canvas.csv"
    book.write_bytes((SAMPLES / "canvas.csv").read_bytes())
    command = ["export", "gradebook", str(tmp_path), str(book), "--column", "Quiz 1", "--out"]
    assert main([*command, str(tmp_path / "up.csv")]) == 0
    out, err = capsys.readouterr()
    for words in ("2 marks", "1 of them in place", "from 20 to the column's maximum of 10", "Olga"):
        assert words in out
    assert "changes to it are not used" in err
    assert main([*command, str(book)]) == 2
    assert book.read_bytes() == (SAMPLES / "canvas.csv").read_bytes()


@pytest.mark.parametrize(
    ("first", "second", "own_sum"),
    [
        ("Quiz 1 (77)", "Lab total (78)", "Final Score"),
        ("Quiz: Quiz 1 (Real)", "Assignment: Lab total (Real)", "Course total (Real)"),
        (
            "Quiz 1 [Total Pts: 20 Score] |77",
            "Lab total [Total Pts: 20 Score] |78",
            "Total [Total Pts: up to 40 Score] |79",
        ),
    ],
)
def test_an_assignment_called_total_is_a_column_like_any_other(first, second, own_sum):
    text = f"Username,{first},{second},{own_sum}\n0429,,,\n"
    with pytest.raises(InputError, match="several columns") as refusal:
        fill(text)
    assert own_sum not in str(refusal.value)
    assert fill(text, column="Lab total").content.endswith(b"0429,,15,\n")


def test_a_german_worksheet_is_scaled_and_its_locks_are_kept():
    text = (
        "ID,Vollständiger Name,E-Mail-Adresse,Bewertung,Bestwertung,"
        "Bewertung kann geändert werden\n"
        'Teilnehmer/in11,Ann,ann@example.org,{},"10,00",Ja\n'
        'Teilnehmer/in12,José,jose@example.org,,"10,00",Nein\n'
    )
    assert fill(text.format("")).content.decode() == text.format('"7,5"')


def is_filled(name, cells, headings="Student,sid", **more):
    named = student("s1", 15, "ann@example.org").model_copy(update={"name": name, **more})
    classmate = "," * headings.count(",")
    text = f"Grade,{headings},Username\n,{cells},\n,{classmate},s4"
    filled = fill(text, results_of(named, student("s4", 1)))
    return b"\n15," in filled.content


@pytest.mark.parametrize(
    ("name", "listed"),
    [
        ("José Ñúñez", "NUNEZ, Jose"),
        ("Søren Łukasiewicz", "Lukasiewicz Soren"),
        ("Jürgen Weiß", "Juergen Weiss"),
        ("Işık Yılmaz", "Isik Yilmaz"),
        ("Nguyễn Văn Đức", "Duc Nguyen"),
        ("Anne-Marie O’Brien", "OBrien, Anne Marie"),
        ("Sean O'Brien", "Sean O Brien"),
        ("Wang Xiaoming", "Xiao Ming Wang"),
        ("王伟", "伟 王"),
        ("Ann Mary Lee", "Lee, A. M."),
        ("Ann Lee", "Ann (Annie) Lee"),
        ("Ann Lee", ""),
        ("Ann Lee", "s1"),
        ("", "Ann Lee"),
    ],
)
def test_a_name_written_another_way_is_the_same_person(name, listed):
    assert is_filled(name, f'"{listed}",s1')


@pytest.mark.parametrize(
    ("name", "listed"),
    [
        ("Ann Lee", "Bo Lee"),
        ("Ann Lee", "Ann Ng"),
        ("Amy Lee", "May Lee"),
        ("Ann Lee", "B. Lee"),
        ("Dan Lee", "Dana Lee"),
        ("Li Li", "Li Na"),
        ("María García López", "María García Pérez"),
        ("王伟", "王芳"),
        ("Student 1", "Student 12"),
    ],
)
def test_another_name_with_the_same_id_gets_no_mark(name, listed):
    assert not is_filled(name, f'"{listed}",s1')


def test_given_and_family_names_are_compared_together():
    assert is_filled("Ann Lee", "Lee,Ann,s1", "Family name,Given name,sid")
    assert not is_filled("Ann Lee", "Lee,Bo,s1", "Family name,Given name,sid")


def test_a_changed_name_is_accepted_with_the_students_own_address_or_download():
    assert is_filled("Ann Lee", "Ann Ng,s1,Ann@example.org", "Student,sid,Email")
    assert is_filled("Ann Lee", "Ann Ng,s1", file="in.zip/Ann Ng_11_assignsubmission_file/a.csv")

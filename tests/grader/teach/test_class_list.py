"""The Class screen. Every roster here is a mock one."""

import csv
import io

import pytest
import xlsxwriter

from grader.exams.building import build_exam
from grader.exams.roster import open_roster
from tests.browser import axe_faults, needs_browser
from tests.grader.teach.running_app import QuickApp, in_browser

PLAIN = b"id,name,email\n0429,Ann Lee,ann@sea.example\n0430,Bo Chan,bo@sea.example\n0431,Cy Diaz,\n"
MOODLE = (
    b"First name,Last name,ID number,Username,Email address,Groups\n"
    b"Ann,Lee,0429,alee,ann@sea.example,Port\nBo,Chan,0430,bchan,bo@sea.example,Starboard\n"
)


@pytest.fixture
def app(tmp_path):
    return QuickApp(tmp_path)


def dropped(app, content, name="class.csv"):
    return app.get("class").drop("roster", (name, content))


def students(folder, name="roster.csv"):
    """As the commands read them."""
    return {entry.id: entry for entry in open_roster(folder / name)}


def rows(path):
    return list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig"))))


def edit(app, id):
    return app.get("class", query_string={"student": id})


def test_a_clear_roster_is_used_at_once_and_leads_on(app, tmp_path):
    page = dropped(app, MOODLE)
    assert "2 students joined" in page.text
    assert page.all("#students tbody th") == ["Ann Lee", "Bo Chan"]
    assert page.all(".usual") == ["Set the first assignment"]
    ann = students(tmp_path)["0429"]
    assert (ann.name, ann.aliases) == ("Ann Lee", ("alee", "ann@sea.example"))
    assert [row["Groups"] for row in rows(tmp_path / "roster.csv")] == ["Port", "Starboard"]


def test_details_are_mended_and_a_refused_form_keeps_what_was_typed(app, tmp_path):
    dropped(app, PLAIN)
    page = edit(app, "0429").press("Save", name="Anne Lee", address="ann at sea", extra_time="25")
    assert page.status == 422
    faulty = {tag["name"]: tag["value"] for tag in page.soup.select("[aria-invalid]")}
    assert faulty == {"address": "ann at sea", "extra_time": "25"}
    assert students(tmp_path)["0429"].name == "Ann Lee"
    page.press("Save", address="anne@home.example", extra_time="25%", large_print="yes")
    ann = students(tmp_path)["0429"]
    assert (ann.name, ann.aliases) == ("Anne Lee", ("ann@sea.example", "anne@home.example"))
    assert (ann.arrangement.large_print, ann.arrangement.extra_percent) == (True, 25)
    edit(app, "0429").press("Save", address="", large_print=[])
    ann = students(tmp_path)["0429"]
    assert (ann.aliases, ann.arrangement.summary) == ((), "25% extra time")


def test_two_addresses_that_were_swapped_end_with_one_owner_each(app, tmp_path):
    dropped(app, PLAIN)
    page = edit(app, "0429").press("Save", address="bo@sea.example")
    assert "Bo Chan (0430) has this address too" in page.text
    edit(app, "0430").press("Save", address="ann@sea.example")
    found = students(tmp_path)
    assert found["0429"].aliases == ("bo@sea.example",)
    assert found["0430"].aliases == ("ann@sea.example",)


def test_a_stale_tab_changes_only_what_was_changed_in_it(app, tmp_path):
    dropped(app, PLAIN)
    first, second, third = (edit(app, "0430") for _ in range(3))
    first.press("Save", name="Bo Chen")
    second.press("Save", extra_time="30 min")
    bo = students(tmp_path)["0430"]
    assert (bo.name, bo.arrangement.extra_minutes) == ("Bo Chen", 30)
    edit(app, "0430").press("Withdraw")
    assert "no longer in the class" in third.press("Save", name="B").text


def test_a_withdrawal_is_taken_back_with_nothing_lost(app, tmp_path):
    dropped(app, MOODLE)
    edit(app, "0429").press("Save", extra_time="1 hour", candidate="C17")
    before = (tmp_path / "roster.csv").read_bytes()
    page = edit(app, "0429").press("Withdraw")
    assert list(students(tmp_path)) == ["0430"]
    refused = app.get("class?add").press("Add", id="429", name="Al Low")
    assert "Take that student back instead" in refused.text
    page.press("Undo")
    assert (tmp_path / "roster.csv").read_bytes() == before
    assert not (tmp_path / "withdrawn.csv").exists()


def test_a_student_who_comes_back_under_a_new_id_may_take_the_earlier_one(app, tmp_path):
    dropped(app, PLAIN)
    edit(app, "0429").press("Withdraw")
    form = app.get("class?add").press("Add", id="77", name="Al Low", other_ids="0429")
    assert "has one of these ids already" in form.text
    assert "Take back" not in form.press("Add", name="Ann Lee").text
    assert students(tmp_path)["77"].aliases == ("0429",)


def test_a_class_can_be_typed_in_and_all_of_it_withdrawn(app, tmp_path):
    form = app.get("class").follow("Or type")
    form = form.press("Add, and", id="=1+1", name="<b>Al</b>")
    assert form.all("#students tbody th") == ["<b>Al</b>"]
    assert rows(tmp_path / "roster.csv")[0]["id"] == "'=1+1"
    assert list(students(tmp_path)) == ["=1+1"]
    page = edit(app, "=1+1").press("Withdraw")
    assert "Who is in the class?" in page.text
    assert page.press("Take back").all("#students tbody th") == ["<b>Al</b>"]


def test_the_instructors_own_roster_loses_no_column(app, tmp_path):
    own = (
        b"Deck cadets\nSurname,First name,Student number,Tutor email,Arrangements\n"
        b'Lee,Ann,0429,kay@sea.example,"large print, separate room"\nChan,Bo,0430,,\n'
    )
    (tmp_path / "roster.csv").write_bytes(own)
    page = edit(app, "0430").press("Save", name="Bo Chen")
    ann = rows(tmp_path / "roster.csv")[0]
    assert (ann["Tutor email"], ann["other arrangements"]) == ("kay@sea.example", "separate room")
    assert (ann["email"], ann["large print"]) == ("", "yes")
    assert "roster-1.csv" in page.text
    edit(app, "0430").press("Save", name="Bo Cheng")
    assert [path.read_bytes() for path in (tmp_path / "earlier-rosters").iterdir()] == [own]


def test_a_second_roster_is_shown_first_and_keeps_what_was_mended(app, tmp_path):
    dropped(app, PLAIN)
    edit(app, "0429").press("Save", name="Anne Lee", address="a@home.example", extra_time="25%")
    newer = (
        b"username,name,email,large print\nalee,Ann Lee,ann@sea.example,\n"
        b"bchan,Bo Chan,bo@sea.example,yes\ndevans,Di Evans,di@sea.example,\n"
    )
    page = dropped(app, newer)
    assert page.all(".students tbody th") == ["Di Evans"]
    assert page.all("#leaving .tick") == ["Cy Diaz (0431)"]
    assert "name from Anne Lee to Ann Lee" in page.text
    assert list(students(tmp_path)) == ["0429", "0430", "0431"]
    page = app.get("class").follow("Check it").press("Use this roster")
    found = students(tmp_path)
    assert list(found) == ["0429", "0430", "devans"]
    assert (found["0429"].name, found["0429"].address) == ("Anne Lee", "a@home.example")
    assert "alee" in found["0429"].aliases
    assert found["0429"].arrangement.summary == "25% extra time"
    assert found["0430"].arrangement.large_print
    assert list(students(tmp_path, "withdrawn.csv")) == ["0431"]
    assert "has not been used yet" not in page.text


def test_a_second_group_is_added_and_takes_nobodys_id(app, tmp_path):
    dropped(app, PLAIN)
    page = dropped(app, b"id,name,extra time\n0431,Zed Quill,50%\n0500,Di Evans,\n0501,Ed Fox,\n")
    assert "Zed Quill (0431) is Cy Diaz (0431)" in page.text
    page = page.press("Use this roster")
    assert "These rows were not used" in page.text
    found = students(tmp_path)
    assert list(found) == ["0429", "0430", "0431", "0500", "0501"]
    assert (found["0431"].name, found["0431"].arrangement.summary) == ("Cy Diaz", "")


@pytest.mark.parametrize(
    ("accept", "ids"), [(["same:0431"], ["0429", "0430", "0431"]), ([], ["0429", "0430", "9"])]
)
def test_a_student_who_is_known_only_by_name_is_asked_about(app, tmp_path, accept, ids):
    dropped(app, PLAIN)
    page = dropped(app, b'id,name\n429,Ann Lee\n430,Bo Chan\n9,"Diaz, Cy"\n')
    assert "Diaz, Cy (9) is Cy Diaz (0431)" in page.text
    page.press("Use this roster", accept=accept)
    assert list(students(tmp_path)) == ids


def test_only_those_whom_a_roster_withdrew_return_unasked(app, tmp_path):
    dropped(app, PLAIN)
    edit(app, "0431").press("Withdraw")
    dropped(app, b"id,name\n7,Di Evans\n").press("Use this roster", mode="replace")
    assert list(students(tmp_path)) == ["7"]
    dropped(app, PLAIN).press("Use this roster")
    assert list(students(tmp_path)) == ["0429", "0430"]


def test_nothing_is_applied_that_the_page_did_not_show(app, tmp_path):
    dropped(app, PLAIN)
    stale = dropped(app, b"id,name\n7,Di Evans\n")
    dropped(app, b"id,name\n8,Ed Fox\n")
    assert "changed meanwhile" in stale.press("Use this roster").text
    assert len(students(tmp_path)) == 3


def test_columns_and_encoding_are_chosen_from_lists(app, tmp_path):
    content = "Číslo;Jm;Př;Pošta\n12;Antonín;Dvořák;ad@sea.example\n".encode("cp1250")
    page = dropped(app, content)
    assert "does not know the headings" in page.text
    assert "--" not in page.text
    assert any("Central European" in words for words in page.all("#encoding option"))
    chosen = {"encoding": "windows-1250", "id": "Číslo", "name": ["Jm", "Př"], "address": "Pošta"}
    page.press("Read it again", chosen).press("Use this roster")
    student = students(tmp_path)["12"]
    assert (student.name, student.address) == ("Antonín Dvořák", "ad@sea.example")


def test_the_first_student_of_a_list_without_headings_is_kept(app, tmp_path):
    (tmp_path / "roster.csv").write_text("1,Ann Lee\n2,Bo Chan\n2,Cy Diaz\n3,Di Evans\n")
    page = app.get("class").follow("See how").press("Read it again", numbered="yes")
    page = page.press("Read it again", id="Column 1", name="Column 2")
    assert 'Line 3: the id "2" is on line 2 too' in page.text
    assert "These rows were not used" in page.press("Use this roster").text
    assert list(students(tmp_path)) == ["1", "3"]


def test_a_worksheet_can_be_left_out(app, tmp_path):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        for tab, student in (("Deck", ["1", "Ann Lee"]), ("Last year", ["2", "Bo Chan"])):
            sheet = book.add_worksheet(tab)
            sheet.write_row("A1", ["id", "name"])
            sheet.write_row("A2", student)
    page = dropped(app, content.getvalue(), "../class.xlsx")
    assert 'These worksheets were read: "Deck" (1 student)' in page.text
    page.press("Read it again", skip="Last year").press("Use this roster")
    assert list(students(tmp_path)) == ["1"]


def test_a_participant_number_stays_the_id_once_everyone_has_an_address(app, tmp_path):
    dropped(app, b"Identifier,Full name,Grade\nParticipant 7,Ann Lee,\n")
    edit(app, "Participant 7").press("Save", address="ann@sea.example")
    assert students(tmp_path)["Participant 7"].address == "ann@sea.example"


def test_what_is_no_roster_is_refused_and_a_wrong_one_can_be_cleared(app, tmp_path):
    dropped(app, PLAIN)
    assert "this is a PDF" in dropped(app, b"%PDF-1.7", "list.pdf").text
    assert "Who is in the class?" in app.get("class").press("Empty the class").text
    assert len(students(tmp_path, "earlier-rosters/roster-1.csv")) == 3


def test_papers_that_were_made_hold_the_id_and_follow_an_arrangement(app, tmp_path):
    dropped(app, PLAIN)
    (tmp_path / "course.toml").write_text('[[assignment]]\nfolder = "one"\n')
    exam = tmp_path / "one" / "exam.toml"
    exam.parent.mkdir()
    exam.write_text('title = "One"\n[[problem]]\nid = "barge-heel"\n')
    built = exam, tmp_path / "roster.csv", exam.with_name("exam")
    build_exam(*built, pdf=False, workers=1)
    assert "so it stays" in edit(app, "0429").press("Save", id="9").text
    page = edit(app, "0429").press("Save", large_print="yes")
    assert "Hand out" in page.all(".notice.warning")[0]
    assert page.all(".usual") == ["Go to the course"]
    assert build_exam(*built, pdf=False, workers=1).rearranged == 1


@needs_browser
def test_a_class_is_read_and_mended_with_clicks_and_keys(browser, tmp_path):
    from selenium.webdriver import Keys

    (course := tmp_path / "course").mkdir()
    (roster := tmp_path / "list.csv").write_bytes("id,name\n1,Dvořák\n2,Lee\n".encode("cp1250"))
    with in_browser(browser, course) as user:
        user.open("class").drop("Your roster", roster, then="Which spelling")
        assert axe_faults(browser) == []
        user.field("Which spelling").send_keys(Keys.DOWN)
        user.until(lambda b: b.find_element("css selector", "tbody th").text == "Dvořák")
        user.sees("Use this").click("Use this roster", "2 students joined")
        browser.find_element("id", "find").send_keys("dvor")
        assert "Lee" not in user.sees("1 found").text
        user.click("Edit", "Leave it empty").type("Extra time", "30 min", Keys.ENTER)
        user.sees("30 min extra time").click("Edit", "Leave it empty")
        assert axe_faults(browser) == []

"""Against a mock SMTP server on loopback."""

import shutil
import socket
import ssl

import pytest
from aiosmtpd.controller import Controller

from grader.platforms.mail import smtp
from tests.browser import axe_faults
from tests.grader.exams.mock_exam import contents
from tests.grader.platforms.mail.test_mail import AUTHORITY, PASSWORD, Inbox, attachments, parsed
from tests.grader.teach.handing.box_course import BACK, OUT, WORKSHEET, unzipped
from tests.grader.teach.running_app import in_browser

SENDER = "Dr Me <me@example.org>"


@pytest.fixture
def inbox(tmp_path, monkeypatch):
    AUTHORITY.cert_pem.write_to_path(tmp_path / "authority.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
    monkeypatch.setenv("KEELMARK_SMTP_PASSWORD", PASSWORD)  # The app must not use it.
    monkeypatch.setattr(smtp, "sleep", lambda seconds: None)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    AUTHORITY.issue_cert("127.0.0.1").configure_cert(context)
    inbox = Inbox()
    inbox.server = f"127.0.0.1:{port}"
    options = {"authenticator": inbox.log_in, "tls_context": context, "auth_required": True}
    controller = Controller(inbox, "127.0.0.1", port, **options)
    controller.start()
    yield inbox
    controller.stop()


def asked(course, inbox, screen=OUT, **fields):
    form = course.get(screen).follow("Write the e-mails")
    return form.press("See who gets what", {"sender": SENDER, "server": inbox.server} | fields)


def test_sending_asks_first_and_nobody_gets_the_same_files_twice(course, inbox):
    page, other_tab = (asked(course, inbox, text="By Friday & <b>no later") for _ in range(2))
    assert "Cy Diaz (s3) : no address." in page.text
    assert page.all(".letter > p") == ["Dear Ann Lee, By Friday & <b>no later Dr Me"]
    assert not inbox.received
    done = page.press("Send 2 messages", password=PASSWORD)
    page.press("Send 2 messages", password=PASSWORD)
    assert "Nothing was sent this time" in other_tab.press("Send 2", password=PASSWORD).text
    assert "Already had it Ann Lee (s1) , Bo <b>Ng (s2)" in done.text
    assert inbox.addresses == ["a@example.org", "b@example.org"]
    message = inbox.received[1][1]
    assert attachments(message) == contents(course.exam / "students/s2")
    assert "By Friday & <b>no later" in message.get_body().get_content()
    assert not any(b"mock p" in content for content in contents(course.folder).values())
    saved = (course.folder / "course.toml").read_text()
    assert saved.startswith("# Autumn")
    assert f'[mail]\nsender = "{SENDER}"\nserver = "{inbox.server}"\n' in saved
    course.edit("roster.csv", "Cy Diaz,", "Cy Diaz,c@example.org")
    again = course.get(OUT).follow("Write the e-mails").press("See who gets what")
    again.press("Send 1 message", password=PASSWORD)
    assert inbox.addresses[2:] == ["c@example.org"]


@pytest.mark.parametrize(("password", "said"), [("wrong-one", "refused the login"), ("", "530")])
def test_a_refused_login_is_explained_and_can_be_tried_again(course, inbox, password, said):
    page = asked(course, inbox).press("Send 2", password=password)
    assert said in page.text
    assert "--" not in page.text
    assert b"wrong-one" not in page.content + page.url.encode()
    assert "Sent 2 messages." in page.press("Send 2", password=PASSWORD).text


def test_only_what_was_confirmed_is_sent(course, inbox):
    course.mark(s1=1, s2=1)
    page = asked(course, inbox, BACK, to="chosen", only=["s1"])
    course.mark(s1=0.5)
    page = page.press("Send 1", password=PASSWORD)
    course.edit("roster.csv", "a@example.org", "ann@example.org")
    page = page.press("Send 1", password=PASSWORD)
    assert not inbox.received
    page.press("Send 1", password=PASSWORD)
    assert inbox.addresses == ["ann@example.org"]
    sent = attachments(inbox.received[0][1])["s1.html"]
    assert sent == (course.quiz / "results/feedback/s1.html").read_bytes()


def test_course_counts_the_feedback_that_is_still_to_be_mailed(course, inbox):
    course.mark(s1=1, s2=1, s3=1)  # s3 has no address.
    (course.exam / "students/s1/s1-paper.txt").unlink()  # The feedback needs no paper.
    asked(course, inbox, BACK, to="chosen", only=["s1"]).press("Send 1", password=PASSWORD)
    inbox.troubles = {("RCPT", "b@example.org"): "550 Who?"}
    asked(course, inbox, BACK).press("Send 1", password=PASSWORD)
    assert "1 e-mail still to send Marked Hand back" in course.get().text
    asked(course, inbox, BACK).press("Send 1", password=PASSWORD)
    course.edit("roster.csv", "Cy Diaz,\n", "Cy Diaz,\ns4,Di Roy,d@example.org\n")
    course.get(OUT).press("Finish the papers")
    shutil.rmtree(course.quiz / "results")
    course.mark()
    assert "Handed back" in course.get().text
    course.mark(s2=0.5)
    assert "1 e-mail still to send" in course.get().text
    course.edit("roster.csv", "s2,Bo <b>Ng,b@example.org\n", "")
    (course.folder / "withdrawn.csv").write_text("id,name,email\ns2,Bo <b>Ng,b@example.org\n")
    assert "Handed back" in course.get().text


def test_a_message_in_doubt_goes_again_only_when_asked_and_only_once(course, inbox):
    inbox.troubles = {("DATA", "a@example.org"): "drop", ("RCPT", "b@example.org"): "550 Who?"}
    page = asked(course, inbox).press("Send 2", password=PASSWORD)
    assert "s2 Bo <b>Ng, b@example.org: 550 Who?" in page.text
    page = page.press("Send 1", password=PASSWORD)
    assert inbox.addresses == ["a@example.org", "b@example.org"]
    for tab in [page.follow("Send again to Ann Lee") for _ in range(2)]:
        assert "sent before" in tab.text
        tab.press("Send 1", password=PASSWORD)
    assert inbox.addresses[2:] == ["a@example.org"]


def test_a_refused_form_comes_back_with_each_fault_at_its_field(course):
    typed = {"sender": "me", "server": "smtp host", "rate": "fast", "text": "Mine", "to": "chosen"}
    page = course.get(OUT).follow("Write the e-mails").press("See who gets what", typed)
    faulty = {field["name"]: field["value"] for field in page.soup.select("[aria-invalid]")}
    assert faulty == {"sender": "me", "server": "smtp host", "rate": "fast"}
    assert "Tick at least one student" in page.text
    assert page.all("textarea") == ["Mine"]


def test_an_id_that_is_now_someone_elses_gets_no_feedback(course):
    course.mark(s1=1, s2=1)
    course.edit("roster.csv", "Ann Lee,a@", "Zed Xu,z@")
    course.edit("roster.csv", "Bo <b>Ng", "Robert Smith")
    page = course.get(BACK).follow("Write the e-mails").press("See who gets what", sender=SENDER)
    assert "Ann Lee (s1) : the class list now gives this id to Zed Xu." in page.text
    assert page.all(".names li") == ["Robert Smith b@example.org"]


def test_with_no_server_the_messages_are_saved_and_the_withdrawn_get_none(course):
    course.edit("roster.csv", "s2,Bo <b>Ng,b@example.org\n", "")
    page = course.get(OUT).follow("Write the e-mails").press("See who gets what", sender=SENDER)
    assert "Bo <b>Ng (s2) : is no longer on the class list." in page.text
    drafts = unzipped(page.press("Save 1 message").follow("Download quiz-papers-as").content)
    assert list(drafts) == ["s1.eml"]
    assert attachments(parsed(drafts["s1.eml"])) == contents(course.exam / "students/s1")


def test_in_a_browser_from_the_worksheet_to_mail_and_a_resit(course, inbox, browser, tmp_path):
    (worksheet := tmp_path / "worksheet.csv").write_bytes(WORKSHEET)
    course.mark(s1=1)
    course.edit("roster.csv", "Ann Lee", "Ann Leigh")
    with in_browser(browser, course.folder) as me:
        me.open(OUT).drop("Add the grading worksheet", worksheet, then="papers of 2 students")
        assert axe_faults(browser) == []
        me.click("Write the e-mails", then="Your mail server")
        assert "Cy Diaz" not in me.text
        me.type("From", SENDER).type("Your mail server", inbox.server)
        me.click("Only the students", then="Cy Diaz").click("Bo <b>Ng")
        me.click("See who gets what", then="Send 1 message?")
        assert axe_faults(browser, ["light"]) == []
        me.type("Your password", PASSWORD, "\n").sees("Sent 1 message.")
        assert inbox.addresses == ["b@example.org"]
        me.click("Hand back", then="It is ready for 1 of 3 students")
        assert axe_faults(browser, ["light"]) == []
        me.click("See who would sit it", then="Pass mark").type("Pass mark", "2\n")
        me.sees("Who sits it").click("Make the resit", then="Quiz (resit)")

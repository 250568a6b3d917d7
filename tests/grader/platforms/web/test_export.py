"""What needs no browser and no download."""

import io
import json
import os
import re
import subprocess
import sys
import zipfile
from hashlib import sha256
from itertools import count
from pathlib import Path

import pytest
from PIL import Image

from grader.files.atomic_write import write_bytes
from grader.platforms.archive import zip_bytes
from grader.platforms.question_pool import open_pool
from grader.platforms.web import site_folder, static_site
from grader.platforms.web.downloads import WHEELS, Pin, downloaded
from grader.platforms.web.runtime import SOURCES
from grader.platforms.web.scorm import scorm_zip
from grader.platforms.web.static_site import Site, build_site
from grader.platforms.web.variant_packs import booklet_packs, problem_pack
from grader.results.code_version import own_sources
from keelmark.cli import main
from problems.catalogue import bank_ids
from problems.errors import KeelmarkError
from problems.question import WORKING
from tests.grader.platforms.web.own_lines import RIGHT, RIGHT_RESULTS, SHIFT
from tests.grader.platforms.web.visiting import BLANK_ATTEMPT, unpacked
from tests.problems.template.test_pictures import TEMPLATE

EXAMPLES = Path(__file__).parents[4] / "examples"
AS_IN_A_PAGE = """
import json, sys

archive, *packages = sys.argv[1:]
has = {*sys.stdlib_module_names, *packages, "grader", "problems", "reference", "tomli"}
has -= {"curses", "fcntl", "resource", "termios", "tkinter", "_multiprocessing"}

class Missing:
    def find_spec(name, path, target=None):
        if name.partition(".")[0] not in has and not name.startswith("_sysconfigdata"):
            raise ModuleNotFoundError(f"A page has no {name}. Import it only where it is used.")

sys.meta_path.insert(0, Missing)
sys.path.insert(0, archive)
from grader.platforms.web import in_page

assert in_page.__file__.startswith(archive)
print(json.dumps([json.loads(in_page.reply(json.dumps(one))) for one in json.load(sys.stdin)]))
"""


@pytest.fixture
def no_runtime(monkeypatch):
    monkeypatch.setattr(static_site, "runtime_files", lambda *_: {"marker.zip": b"mock"})


def requests_for(problems):
    pool = open_pool(problems)
    for position in range(len(pool.slots)):
        pack = problem_pack(pool, (), 1, 1, position)
        content = unpacked(pack.content)
        variant = content["variants"][0]
        shelf = [unpacked(one) for one in booklet_packs(pack.ships).values()]
        asked = {**variant, "source": content["source"], "cell": variant["order"][0]}
        asked["ship"] = variant["ship"] and shelf[0][variant["ship"]]["data"]
        asked["answers"] = dict.fromkeys(variant["order"][:6], "2.5")
        asked |= {"attempt": BLANK_ATTEMPT, "isHomework": False}
        yield from ({**asked, "task": task} for task in ("open", "check", "hint", "solution"))


def as_in_a_page(requests, folder):
    (archive := folder / "marker.zip").write_bytes(zip_bytes(own_sources(SOURCES)))
    packages = (wheel.file.partition("-")[0] for wheel in WHEELS)
    run = subprocess.run(
        [sys.executable, "-I", "-c", AS_IN_A_PAGE, str(archive), *packages],
        input=json.dumps(requests),
        capture_output=True,
        text=True,
        env=os.environ | {"PYDANTIC_DISABLE_PLUGINS": "1"},
    )
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


@pytest.mark.parametrize("name", ["keel.png", "keel.jpg"])
def test_a_page_shows_a_templates_picture_without_pillow(tmp_path, name):
    Image.new("L", (37, 20)).save(tmp_path / name)
    template = TEMPLATE.replace("FILE", name).replace("alt =", 'show = "solution", alt =')
    (tmp_path / "p.toml").write_text(template, encoding="utf-8")
    exam = tmp_path / "exam.toml"
    exam.write_text('title = "T"\nproblem = [{ id = "p.toml" }]', encoding="utf-8")
    requests = [
        *requests_for([str(tmp_path / "p.toml")]),
        *requests_for([str(exam)]),
    ]
    solutions = as_in_a_page(requests, tmp_path)[3::4]
    assert ['width="37"' in solution["html"] for solution in solutions] == [True, True]


def test_the_pages_python_needs_no_module_or_file_that_a_page_lacks(tmp_path):
    """If this fails, import the package where it is used, or add to `runtime.SOURCES`."""
    exam, turned = EXAMPLES / "final-exam.toml", tmp_path / "turned.toml"
    problem = '{ id = "loading-condition", ask = "masses.1", give = "fluid_gm" }'
    turned.write_text(f'title = "T"\nproblem = [{problem}]', encoding="utf-8")
    requests = [
        *requests_for([str(turned)]),
        *requests_for([*bank_ids(), str(EXAMPLES / "roof-truss" / "roof-truss.toml")]),
        *requests_for([str(exam)]),
        {"task": "progress", "records": {"buoy": []}, "now": 0},
    ]
    *replies, progress = as_in_a_page(requests, tmp_path)
    assert all(reply["marks"] for reply in replies[1::4])
    assert all(reply["hints"]["taken"] for reply in replies[2::4])
    assert all(reply["html"] for reply in replies[3::4])
    assert progress["next"] == ["buoy", "not tried yet"]


def test_the_pages_python_marks_and_works_out_a_students_own_lines(tmp_path):
    check = [*requests_for([SHIFT])][1]
    twin = check | check["twin"] | {"isTwin": True}
    full, bare, calculated = as_in_a_page(
        [
            twin | {"answers": {WORKING: RIGHT, **RIGHT_RESULTS}},
            twin | {"answers": RIGHT_RESULTS},
            twin | {"task": "calculate", "working": "86 x 4.8 ="},
        ],
        tmp_path,
    )
    assert full["share"] == 1 and [line["symbol"] for line in full["lines"]] == ["✓"] * 4
    # Of the template's 4 marks, the moment has 0.5 and the tangent 1.
    assert (bare["changes"]["score"], bare["changes"]["outOf"], bare["lines"]) == (2.5, 4, [])
    assert calculated == {"value": "412.8", "error": ""}


@pytest.fixture
def npm(tmp_path, monkeypatch):
    """Puts a mock, with this script, in place of every program."""
    if os.name != "posix":
        pytest.skip("needs a shell")
    monkeypatch.setenv("PATH", str(tmp_path))

    def install(script):
        (tmp_path / "npm").write_text(f"#!/bin/sh\n{script}\n", encoding="utf-8")
        (tmp_path / "npm").chmod(0o755)

    return install


PIN = Pin("mock@1", "mock-1.tgz", sha256(b"right").hexdigest())


def test_a_package_is_fetched_once_and_checked_every_time(npm, tmp_path):
    npm('printf right > "$4/mock-1.tgz"')
    assert downloaded([PIN], tmp_path / "kept") == {PIN: b"right"}
    npm("exit 1")
    assert downloaded([PIN], tmp_path / "kept") == {PIN: b"right"}
    (tmp_path / "kept" / PIN.file).write_bytes(b"changed")
    with pytest.raises(KeelmarkError, match=r"mock-1\.tgz.*Delete it"):
        downloaded([PIN], tmp_path / "kept")


@pytest.mark.parametrize(
    ("script", "advice"),
    [
        (None, "Install Node.js"),
        ("echo no route >&2; exit 1", "proxy or a registry. It said:\n  no route"),
        ('printf wrong > "$4/mock-1.tgz"', "wrong hash"),
    ],
)
def test_a_failed_fetch_says_what_to_do_and_keeps_nothing(npm, script, advice, tmp_path):
    if script:
        npm(script)
    with pytest.raises(KeelmarkError) as raised:
        downloaded([PIN], tmp_path / "kept")
    assert advice in str(raised.value) and "--runtime DIR" in str(raised.value)
    assert not (tmp_path / "kept" / PIN.file).exists()


def test_exporting_again_replaces_only_keelmarks_files(no_runtime, tmp_path, capsys):
    def export(out, *problems):
        assert main(["export", "web", *problems, "--variants", "2", "--out", str(out)]) == 0
        files = (path for path in out.rglob("*") if path.is_file())
        return {path.relative_to(out): path.read_bytes() for path in files}

    export(tmp_path / "site", "buoy", "trim")
    (tmp_path / "site" / "CNAME").write_bytes(b"own")
    again = export(tmp_path / "site", "buoy")
    assert again == export(tmp_path / "fresh", "buoy") | {Path("CNAME"): b"own"}
    assert "The key is in the page" in capsys.readouterr().err


def test_an_export_cut_short_at_any_file_leaves_a_site_that_works(
    no_runtime, tmp_path, monkeypatch
):
    old, new = (build_site([problem], variants=1) for problem in ("buoy", "trim"))
    for stop in range(len(new.files)):
        site_folder.write_site(old, tmp_path)
        written = count()

        def write_until(path, content, stop=stop, written=written):
            if next(written) == stop:
                raise KeyboardInterrupt
            write_bytes(path, content)

        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(site_folder, "write_bytes", write_until)
            site_folder.write_site(new, tmp_path)
        index, worker = ((tmp_path / n).read_bytes() for n in ("index.html", "keelmark-offline.js"))
        named = re.findall(r'keelmark-files/[^"]+', (index + worker).decode())
        assert named and all((tmp_path / name).exists() for name in named)
        # A browser that had taken the new worker with the old index would keep that for good.
        assert worker != new.files["keelmark-offline.js"]


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("web buoy --out .", "not Keelmark's"),
        ("web buoy --out index.html", "Name a folder"),
        ("web buoy --out site --variants 0", "--variants must be"),
        ("web buoy --out site --runtime index.html", "Name the folder"),
        ("web bouy --out site", "buoy"),
        ("scorm buoy --out site", "end in .zip"),
        ("scorm buoy --out site.zip --checks 0", "--checks must be"),
    ],
)
def test_bad_input_is_refused_with_nothing_written(
    arguments, advice, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    Path("index.html").write_bytes(b"own")
    assert main(["export", *arguments.split()]) == 2
    assert advice in capsys.readouterr().err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"own"]


def test_an_exams_paths_and_secret_stay_behind(no_runtime, tmp_path):
    own = tmp_path / "private-folder" / "own.toml"
    own.parent.mkdir()
    own.write_bytes((EXAMPLES / "section-modulus.toml").read_bytes())
    problem = '[[problem]]\none_of = ["private-folder/own.toml", "buoy"]'
    (exam := tmp_path / "exam.toml").write_text(f'title = "T"\nsecret = "hush"\n{problem}', "utf-8")
    files = build_site([str(exam)], variants=4).files
    pack, *_ = (unpacked(content) for name, content in files.items() if name.endswith(".bin"))
    assert [variant["alternative"] for variant in pack["variants"]] == [0, 1, 0, 1]
    written = json.dumps(pack) + files["index.html"].decode()
    assert "hush" not in written and "private-folder" not in written


def test_an_activity_too_big_for_a_platforms_record_is_warned_of_or_refused():
    def activity(problems):
        boxes = {f"problem-{at}": 50 for at in range(problems)}
        return scorm_zip(Site("T", {"index.html": b""}, 1, boxes, ()))

    assert activity(3).warnings == ()
    assert "imsmanifest.xml" in zipfile.ZipFile(io.BytesIO(activity(3).content)).namelist()
    assert "own browser" in activity(20).warnings[0]
    free = Site("T", {"index.html": b""}, 1, {"one": 75, "two": 75}, (), lines=150)
    assert "lines of working" in scorm_zip(free).warnings[0]
    with pytest.raises(KeelmarkError, match="several activities"):
        activity(60)

"""A handwritten exam's papers as they were printed, kept with their plans for reading scans."""

from filecmp import cmp
from pathlib import Path

from grader.exams.manifest import MANIFEST, Manifest
from grader.files.atomic_write import write_bytes, write_text
from grader.render.pdf import Paper
from grader.render.pdf.handwritten import Plan, handwritten_paper, paper_key
from problems.errors import Fault, InputError

# From the exam's folder.
BLANKS = MANIFEST.with_name("blanks")
BOXES = MANIFEST.with_name("boxes.csv")
SPARE_PAPERS = MANIFEST.with_name("spare-papers.pdf")


def keep_blank(manifest: Manifest, paper: Paper, folder: Path, issued: Path | None = None) -> str:
    """Gives the paper's key. It is set only once, since its boxes must stay where they were.

    Earlier releases made keys another way, so theirs is found by the student's `issued` copy.
    """
    key = paper_key(paper, manifest.exam_id)
    if issued and issued.exists() and not blank_path(folder, key).exists():
        blanks = (folder / BLANKS).glob("*.pdf")
        key = next((blank.stem for blank in blanks if cmp(blank, issued, shallow=False)), key)
    pdf = blank_path(folder, key)
    if not (pdf.exists() and pdf.with_suffix(".json").exists()):
        problems = [slot.id for slot in manifest.issued_slots]
        content, plan = handwritten_paper(paper, manifest.exam_id, problems, key)
        if pdf.exists() and pdf.read_bytes() != content:
            message = (
                "the plan of this paper is missing, and this release would set the paper another "
                "way. Restore the plan from a backup. If the paper was never printed, build the "
                "exam into a new folder."
            )
            raise InputError(Fault(str(pdf.with_suffix(".json")), message))
        write_text(pdf.with_suffix(".json"), plan.model_dump_json())
        write_bytes(pdf, content)
    return key


def blank_path(folder: Path, key: str) -> Path:
    return folder / BLANKS / f"{key}.pdf"


def load_plan(folder: Path, key: str) -> Plan:
    path = blank_path(folder, key).with_suffix(".json")
    try:
        return Plan.model_validate_json(path.read_bytes())
    except (OSError, ValueError):
        message = (
            "the plan of this paper is missing or damaged. Restore it from a backup, or delete it "
            'and run "keelmark exam build" again.'
        )
        raise InputError(Fault(str(path), message)) from None

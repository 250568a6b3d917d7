"""A site as a SCORM 1.2 package of one activity."""

from xml.sax.saxutils import escape

from grader.files.control_characters import printable
from grader.platforms.archive import zip_bytes
from grader.platforms.question_pool import Export
from grader.platforms.web.static_site import INDEX, Site
from grader.platforms.web.variant_packs import fingerprint
from problems.errors import KeelmarkError

_ROOM, _FOR_A_PROBLEM, _FOR_A_TIME, _FOR_AN_ANSWER, _FOR_A_LINE = 4096, 26, 9, 6, 36
"""In characters of `cmi.suspend_data`, as `page/stores/suspend_data.js` writes it."""
_LONGEST_TITLE = 200


def scorm_zip(site: Site) -> Export:
    warnings = list(site.warnings)
    boxes = sum(site.boxes.values())
    # Marks, checks and hints must always fit. Answers may not.
    needed = sum(len(key) + _FOR_A_PROBLEM for key in site.boxes) + boxes
    if needed >= _ROOM:
        raise KeelmarkError(
            f"A platform saves {_ROOM:,} characters for a student, too few for the marks and hints "
            f"of these {len(site.boxes)} problems. Share them among several activities."
        )
    typed = (boxes - site.lines) * _FOR_AN_ANSWER + site.lines * _FOR_A_LINE
    if needed + len(site.boxes) * _FOR_A_TIME + typed > _ROOM:
        work = "problems and their lines of working" if site.lines else f"{boxes:,} boxes"
        warnings.append(
            f"A platform saves {_ROOM:,} characters for a student, which may be too few for these "
            f"{work}. Older answers then stay in the student's own browser. "
            "Fewer problems to an activity would avoid that."
        )
    content = zip_bytes({"imsmanifest.xml": _manifest(site), **site.files})
    return Export(content, site.variants, tuple(warnings))


def _manifest(site: Site) -> str:
    """The item's identifier never changes, so that a platform can match a new upload to the old."""
    title = escape(printable(site.title, " ", one_line=True)[:_LONGEST_TITLE])
    files = "".join(f'\n      <file href="{name}"/>' for name in site.files)
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<manifest identifier="keelmark-{fingerprint(site.title)}" version="1"
    xmlns="http://www.imsproject.org/xsd/imscp_rootv1p1p2"
    xmlns:adlcp="http://www.adlnet.org/xsd/adlcp_rootv1p2">
  <metadata><schema>ADL SCORM</schema><schemaversion>1.2</schemaversion></metadata>
  <organizations default="course">
    <organization identifier="course">
      <title>{title}</title>
      <item identifier="homework" identifierref="page" isvisible="true">
        <title>{title}</title>
      </item>
    </organization>
  </organizations>
  <resources>
    <resource identifier="page" type="webcontent" adlcp:scormtype="sco" href="{INDEX}">{files}
    </resource>
  </resources>
</manifest>
"""

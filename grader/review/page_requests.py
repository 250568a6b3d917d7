"""What a review page asks to be done: a decision, or the undoing of one."""

from contextlib import suppress
from urllib.parse import parse_qsl, urlencode, urlsplit

from pydantic import Field

from grader.review.cases.case_kind import SETTLED
from grader.review.desk import Desk
from grader.review.pages import address_of
from problems.errors import KeelmarkError
from problems.source.document import Model


class PageRequest(Model):
    page: str = ""
    """The address that it comes from."""
    cases: list[str] = Field([], max_length=200)
    action: str = ""
    typed: str = Field("", max_length=200)
    picked: str = ""
    reason: str = Field("", max_length=500)


def carry_out(desk: Desk, request: PageRequest, *, is_undo: bool) -> str:
    """It gives the address to go to."""
    page, query = _parts(request.page)
    id = desk.id_at(query.get("place", "")) if page == "script" else None
    if is_undo:
        case = desk.undo(*request.cases)
    else:
        cases = desk.targets(id) if id else desk.cases | desk.targets("")
        if not request.cases or not cases.keys() >= set(request.cases):
            raise KeelmarkError(SETTLED)
        chosen = [cases[key] for key in dict.fromkeys(request.cases)]
        was_open = chosen[0].key in desk.cases
        case = desk.decide(chosen, request.action, request.typed, request.reason, request.picked)
        if not was_open:  # Turning a page leaves its case where it was.
            case = desk.cases.get(query.get("case", ""))
    if id:
        return f"script?{urlencode(query)}"
    return page if page in ("scripts", "decided") else address_of(case)


def _parts(address: str) -> tuple[str, dict[str, str]]:
    """The page's name, and the query."""
    with suppress(ValueError):
        url = urlsplit(address)
        return url.path.rpartition("/")[2], dict(parse_qsl(url.query))
    return "", {}

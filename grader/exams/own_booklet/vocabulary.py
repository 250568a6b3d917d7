"""What booklets call their columns and particulars, and the unit that Keelmark keeps each in."""

from typing import NamedTuple


class Term(NamedTuple):
    pattern: str
    """Matched against a heading's letters and digits, without its unit and its qualifiers."""
    unit: str = "m"
    """In a metric booklet. Empty for a name."""
    symbols: str = ""
    """Short forms. They may follow the name, and stand for it if no column has the name."""


_DRAFT = "dra(f|ugh)ts?"
_DISPLACEMENT = "(displacements?|displ?t?|displace|[δ∆])"
_TPC = r"tpc[mi]?|tpi|tp1?cm|(tonnes?|tons?|weight)(per)?1?(cm|centimet(re|er)|inch|in)(immersion)?"
_LONGITUDINAL = "long(itudinal|l)?cent(re|er)of"
_LIGHT = "light(ship|weight)?"

COLUMNS = {
    "drafts": Term(rf"(true|hydrostatic|lcf)?(mean)?{_DRAFT}(atlcf)?|tkc?", "m", "t|d"),
    "displacements": Term(rf"(total|mass)?{_DISPLACEMENT}(weight|mass)?|dism", "t", "d|w|dis"),
    "tpc": Term(rf"{_TPC}|immersion", "t/cm"),
    "mctc": Term(
        r"(mct|mtc|mt)(c|i|m|1|1?cm|1?in(ch)?|1m)|mct|mtc"
        r"|moment(tochange|toalter|to)?trim(by)?(1|one)?(cm|centimet(re|er)|in|inch)?",
        "t·m/cm",
    ),
    "km": Term(r"kmt?|tkm|trans(v|verse)?(km|metacent(re|er))", "m", "t"),
    "kb": Term(r"kb|vcb|zb|vert(ical)?cent(re|er)ofbuoyancy"),
    "lcb": Term(rf"lcb|xb|{_LONGITUDINAL}buoyancy"),
    "lcf": Term(rf"lcf|lca|xf|{_LONGITUDINAL}floa?tation"),
    "max_kg": Term(
        r"(max|maximum|limiting)(permissible|allowable)?(kg|vcg)|(kg|vcg)(max|maximum|limit)"
        r"|(permissible|allowable)(kg|vcg)"
    ),
    "flooding_angles": Term(r"(down)?flooding(angle)?|angleof(down)?flooding", "°", "[θφ]f"),
    "tank": Term(r"tanks?(name)?", ""),
    "hold": Term(r"(cargo)?(holds?|spaces?)(name)?", ""),
    "label": Term(r"compartments?(name)?|name|description|item", ""),
    "volume": Term(r"(net)?(volume|vol|capacity)", "m³", "v"),
    "density": Term(r"(rel|relative)?density|rd|sg|specificgravity", "t/m³", "ρ"),
    "mass": Term(r"mass|weight", "t", "w"),
    "kg": Term(r"kg|vcg"),
    "lcg": Term(r"lcg"),
    "tcg": Term(r"tcg"),
    "free_surface_moment": Term(r"(max|maximum)?(fsmt?|freesurfacemoment)", "t·m"),
    "grain_filled": Term(r"grain(filled|full)", "m⁴"),
    "grain_partly_filled": Term(r"grain(partlyfilled|slack)", "m⁴"),
}
PARTICULARS = {
    "name": Term(r"(ships?|vessels?)?name|ship|vessel|nameof(the)?(ship|vessel)", ""),
    "length": Term(r"length(between(perpendiculars|perps?|pp)|bp|pp)?|lbp|lpp", "m", "l"),
    "beam": Term(r"breadth|beam", "m", "b"),
    "depth": Term(r"depth(to(the)?(main|upper|freeboard)deck)?", "m", "d|h"),
    "light_displacement": Term(rf"{_LIGHT}({_DISPLACEMENT}|weight|mass)|lightship", "t", "[δ∆]"),
    "light_kg": Term(rf"{_LIGHT}(kg|vcg)|(kg|vcg){_LIGHT}"),
    "light_lcg": Term(rf"{_LIGHT}lcg|lcg{_LIGHT}"),
    "summer_draft": Term(rf"summer(load(line)?)?{_DRAFT}|{_DRAFT}summer", "m", "t|d|ts"),
    "summer_displacement": Term(rf"summer(load)?{_DISPLACEMENT}|{_DISPLACEMENT}summer", "t"),
    "summer_tpc": Term(rf"summertp[ci]|tp[ci](at)?(the)?summer({_DRAFT})?", "t/cm", "tp[ci]"),
    "tropical_draft": Term(rf"tropical(load)?{_DRAFT}|{_DRAFT}tropical"),
    "winter_draft": Term(rf"winter(load)?{_DRAFT}|{_DRAFT}winter"),
    "fwa": Term(r"fwa|(freshwater|fw)allowance", "mm"),
}
LABELS = ("tank", "hold", "label")
LENGTHWISE = ("lcb", "lcf", "lcg", "light_lcg")
LOOK_ALIKES = (
    r"km(l|long|longl|longitudinal)|(long|longl|longitudinal)km|length(loa|oa|overall|wl|lwl)"
)
"""Other quantities, whose headings hold a name that is read."""
# Words that say nothing of a figure's unit or sign.
PLAIN_WORDS = (
    "above|ab|abl|abv|at|the|of|from|to|and|about|approx|measured|read|marks?|base|baseline|line|bl"
    "|keel|even|level|bottom|underside|usk|bok|mean|true|total|max|maximum|full|fluid|solid"
    "|corrected|transverse|trans|transv|zero|pt|point|origin|ref|net|grain|immersion|with|incl"
    "|including|shell|appendages|deck|main|upper|side|cl|centreline|centerline|centre|center"
)

"""The words round a number. Each is understood, or the answer is left for a person to read."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import lru_cache

from grader.marking.answers.numerals import tidy
from grader.marking.answers.units import is_unit_word

_HARMLESS = frozenset(
    """
    ans answer result value final finally total sum new initial the her its she it ship ships vessel
    is are was be will would has of at to by for so thus hence therefore then equals equal gives
    say about approx approximately appx apprx aprox abt roughly around circa ca nearly rounded
    exactly calculated required reqd only side sides towards toward on ok metric
    after before loading bilging flooding see working cot
    list lists listed listing heel heels heeled heeling loll angle trim trims trimmed trimming
    draft draught mean displacement displ disp volume vol area moment moments mom lever height
    metacentric radius centre center gravity buoyancy flotation mass weight sinkage shift change
    correction corrected solid fluid virtual effective transverse longitudinal righting period
    gm gmt gml gz kb kg km kmt kml kn bm bmt bml bg gg lcb lcf lcg tcb tcg vcb vcg cb cw cp cm
    tpc tpi mctc mct mti fwa dwa fsc fsm fse sw fw dw bending δ ∇ θ φ
    as we have get being comes out works found obtained using calculation approximate
    almost just net overall resultant resulting actual present now there here done
    simpson simpsons rule formula table tables interpolated interpolation calculator
    waterplane wp wpa awp section hull barge box cone body cargo bodily parallel upthrust allowance
    deadweight dwt arm shifted inertia condition departure arrival
    inclination inclined inclines lolls lolling water displaced displaces underwater immersed
    submerged damaged damage bilged flooded intact loaded lightship residual remaining remains still
    discharging shifting lifting docking blocks critical instant horizontal horizontally vertical
    vertically across transversely sideways athwartships longitudinally free surface static statical
    length breadth beam depth distance interval spacing ratio coefficient equivalent respectively
    load discharge discharged disch dish can ballast immersion app
    """.split()  # noqa: SIM905
)
_AMIDSHIPS = r"(?:a?midships?|mid-ships?|⊗)"
_MIDDLE = rf"{_AMIDSHIPS}|cent(?:re|er) ?line|c/?l|origin|lcf|cf|cof|f|lcb"
_AFT_END = r"a\.?p|aft(?:er)? (?:perp(?:endicular)?|end)|stern|transom"
_FORE_END = r"f\.?p|(?:forward|fore|fwd) perp(?:endicular)?|bow|stem"
_KEEL = r"keel|k|base ?line|base|b/?l|bottom"
SIDES = {
    "port": "portside|portwards?|prt|p|ps|pt|port",
    "starboard": "s'board|st'?b'?d|stboard|starbd|starb|sbd|s|sb|stb|starboard",
    "forward": "for'?d|for'ard|f'?w'?d|frwd|forwd|ahead|bows?|bth|b/h|f|forwards?|fore|head|foap",
    "aft": "aftwards?|bts|b/s|a|aft|abaft|astern|stern",
    "hogging": "hog(?:s|ged|ging)?",
    "sagging": "sag(?:s|ged|ging)?",
}
# What each phrase says. The first that fits is taken, so longer ones come first.
_PHRASES = {
    "from_middle": rf"(?:(?:of|from|off) |(?<=aft )|(?<=fwd )|(?<=forward ))(?:the )?{_AMIDSHIPS}",
    "from_aft": rf"(?:of|from) (?:the )?(?:{_AFT_END})",
    "from_forward": rf"of (?:the )?(?:{_FORE_END})",
    "nothing": rf"(?:of|from|off|about) (?:the )?(?:{_MIDDLE}|{_AFT_END})"
    rf"|(?:above|abv?\.?|(?:up )?from|over|about) (?:the )?(?:{_KEEL})|a\.?b\.?l"
    r"|from (?:the )?(?:upright|vertical|tables?|curves?|graph)|rounded (?:off|up|down)|a(?= \w{4})"
    r"|<-+|[sfd]\.w"
    rf"|(?:(?<=aft )|(?<=fwd )|(?<=forward ))(?:the )?lcf"
    rf"|at (?:the )?(?:{_AFT_END}|{_FORE_END})|(?:(?<=bow )|(?<=head )|(?<=stern ))down"
    r"|^c(?=\.)|^\(?[a-e](?=\))|g\.m|k\.[bgm]|b\.m|\((?:(?:k[bgm]|[bg]m|fsc)[-+ ]*){2,}\)"
    r"|(?:salt|sea|fresh|dock) ?water|i (?:think|get|got|make it)|i\.e|'s|down(?= by)"
    r"|(?:to )?(?:the )?nearest (?:cm|mm|centimet(?:re|er)|tonne|ton|degree|inch)",
    "either": r"(?:p|port) ?(?:or|/) ?(?:to )?(?:s|stbd|starboard)"
    r"|(?:s|stbd|starboard) ?(?:or|/) ?(?:to )?(?:p|port)"
    r"|(?:on )?(?:either|each|both) (?:side|way)s?",
    "negative": r"- ?ve|negative|neg|minus|\(-\)",
    "positive": r"\+ ?ve|positive|pos|plus|\(\+\)",
    "unstable": r"unstable|m (?:is )?below g|g (?:is )?above m|< ?0(?![.,]?[0-9])",
    "stable": r"stable|m (?:is )?above g|g (?:is )?below m|> ?0(?![.,]?[0-9])",
    "up": r"up(?:wards?)?|rises?|lighter|high",
    "down": r"down(?:wards?)?|sinks?",
    "zero": r"upright|even keel|e/k|f(?:wd|orward)? ?(?:&|and) ?a(?:ft)?"
    r"|no (?:waterplane|list|heel|trim)"
    r"|(?:on|at) (?:the )?(?:a?midships?|cent(?:re|er) ?line|c/?l)",
    "falls": r"decreased?|decreases|reduction|loss|fall|drop|shallower|less(?=[ .)]*$)",
    "rises": r"increased?|increases|gain|deeper|more(?=[ .)]*$)",
    "greatest": r"max(?:imum)?|at (?:the )?most|greatest|highest",
    "least": r"min(?:imum)?|at (?:the )?least|least|lowest|smallest",
    **SIDES,
}
_DATUMS = frozenset(("from_middle", "from_aft", "from_forward"))
_TOKEN = re.compile(
    "|".join(rf"(?P<{name}>(?:{words})(?!\w))" for name, words in _PHRASES.items())
    + r"|(?P<word>∇|[^\W\d_]+[01]?(?![\w]))|(?P<stop>[ .,;:!()\[\]{}~≈∴→⇒✓✔-])|(?P<odd>.)"
)
# These change the meaning of a number.
QUALIFIERS = frozenset(
    """
    not no non never nor or either neither isn wrong maybe perhaps possibly if unless between except
    half twice double times less more than under over below above beneath least most
    """.split()  # noqa: SIM905
)


@dataclass
class Remarks:
    label: str = ""
    asked_sides: Collection[str] = ()
    sides: set[str] = field(default_factory=set)
    says: set[str] = field(default_factory=set)
    """The names of the other phrases that were found."""
    unknown: list[str] = field(default_factory=list)

    def add(self, text: str, *, is_before: bool = False, is_name: bool = False) -> "Remarks":
        """A name stands before an equals sign, and may be any symbol or word of the writer's."""
        label, own = self.label, label_words(self.label)
        # "Below" and its like pass only with the datum that the label gives them.
        for phrase in re.findall(r"\b(?:above|below|under|over|from) (?:the )?\w+", label.lower()):
            text = re.sub(rf"\b{phrase.replace(' the ', ' (?:the )?')}\b(?! perp)", " ", text)
        for token in _TOKEN.finditer(text):
            name, word = str(token.lastgroup), token[0]
            if word in own and (
                name in ("falls", "rises", "up", "down") or (is_before and len(word) == 1)
            ):
                continue
            if name in SIDES:
                # Before an equals sign, A and P are as likely an area and an upthrust.
                if name in self.asked_sides or not (is_name and len(word) == 1):
                    self.sides.add(name)
            elif name == "word":
                is_numbered = is_name and word[-1].isdigit()
                if not (is_numbered or _is_harmless(word.rstrip("01"), own, is_before, is_name)):
                    self.unknown.append(word)
            elif name in ("greatest", "least"):
                # "11.7 m max" repeats a label that asks for a limit, and hedges any other.
                if not (is_name or name in _phrases_in(label)):
                    self.unknown.append(word)
            elif name == "odd":
                if not (is_name and word not in "<>≠≤≥±?"):
                    self.unknown.append(word)
            elif name != "stop":
                self.says.add(name)
        return self

    def names_another_datum(self) -> bool:
        """As `aft of amidships` does, where the distance from the aft end is asked."""
        asked = _DATUMS & _phrases_in(self.label)
        return bool(asked and _DATUMS & self.says - asked)


def _is_harmless(word: str, own: frozenset[str], is_before: bool, is_name: bool) -> bool:
    if is_unit_word(word):
        # KG and KM are heights before a number, and units after one.
        is_symbol = len(word) == 1 or word in ("tf", "tm", "mt", "in", "second") or word in own
        return is_before and (word in ("kg", "km", "kn") or (is_name and is_symbol))
    if word in QUALIFIERS:
        return word in own and word in ("half", "least", "between")
    return is_name or word in _HARMLESS or (word in own and len(word) > 1 and word != "from")


@lru_cache(maxsize=256)
def _phrases_in(label: str) -> frozenset[str]:
    return frozenset(str(token.lastgroup) for token in _TOKEN.finditer(tidy(label)))


@lru_cache(maxsize=256)
def label_words(label: str) -> frozenset[str]:
    return frozenset(re.findall(r"∇|[^\W\d_]+", tidy(label)))

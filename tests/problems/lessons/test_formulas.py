"""Each formula is worked out as it is printed, and compared with a key that a solver has checked,
or with a closed form."""

import math
import re
from functools import cache

import pytest

from problems.catalogue import bank_ids, open_problem
from problems.formula.evaluate import compile_formula, evaluate
from problems.formula.parser import parse
from problems.generate import draw_variant
from problems.lessons.formulas import bank_formulas, key_to
from problems.lessons.lesson import bank_lessons
from problems.template.imperial import IMPERIAL, METRIC, in_imperial_words

# By a formula's left side: the problem, what the left side is in it, and what its words are.
BY_SOLVER = {
    "Δ": ("form-coefficients", "displacement", "∇=volume; ρ=water_density"),
    "CB": ("form-coefficients", "cb", "∇=volume; L=length; B=beam; T=draft"),
    "CW": ("form-coefficients", "cw", "AW=waterplane_area; L=length; B=beam"),
    "CM": ("form-coefficients", "cm", "AM=midship_area; B=beam; T=draft"),
    "CP": ("form-coefficients", "cp", "∇=volume; AM=midship_area; L=length"),
    "TPC": ("form-coefficients", "tpc", "AW=waterplane_area; ρ=water_density"),
    "deadweight": (
        "form-coefficients", "deadweight", "Δ=displacement; light displacement=light_displacement"
    ),
    "BM": ("cone-vertex-down", "bm", "I=inertia; ∇=volume"),
    "I of a circle": ("cone-vertex-down", "inertia", "diameter=waterline_diameter"),
    "volume of a cone": ("cone-vertex-down", "volume", "diameter=waterline_diameter; height=draft"),
    "centre of a cone from its vertex": ("cone-vertex-down", "kb", "height=draft"),
    "GM": ("cone-vertex-down", "gm", "KB=kb; BM=bm; KM=kb + bm; KG=kg"),
    "area of a segment": (
        "cylinder-lying", "area", "sin θ=sin(angle); cos θ=cos(angle); θ=radians(angle); r=radius"
    ),
    "I of a rectangle": ("box-stability", "bm * volume", "L=length; B=beam"),
    "IL of a rectangle": ("box-stability", "bm_long * volume", "L=length; B=beam"),
    "BML": ("bilging-end", "gm_long + kg - new_draft / 2", "IL=inertia; ∇=length * beam * draft"),
    "at small angles: GZ": ("box-stability", "righting_moment / displacement", "GM=gm; φ=heel"),
    "righting moment": ("angle-of-loll", "righting_moment", "Δ=displacement; GZ=gz"),
    "FSC": ("ballast-tank", "correction", "ΣFSM=moment; Δ=final_displacement"),
    "fluid GM": ("free-surface", "fluid_gm", "solid GM=solid_gm; FSC=correction"),
    "FSM of a rectangular tank": (
        "ballast-tank", "moment", "ρ=liquid_density; l=tank_length; b=tank_breadth; n=compartments"
    ),
    "FSM": ("tank-surface", "free_surface_moment", "ρ=liquid_density; i=inertia"),
    "second moment about the centroid": (
        "tank-surface", "inertia", "I₀=i_bulkhead; A=area; x̄=centroid"
    ),
    "rolling period": (
        "rolling-period", "period", "k=gyration_radius; g=if(imperial, 32.2, 9.81); GM=gm"
    ),
    "IMO rolling period": ("rolling-period", "period", "C=coefficient; B=beam; GM=gm"),
    "in a turn: tan φ": ("turning-heel", "tan(heel)", "v=velocity; BG=bg; g=9.81; r=radius; GM=gm"),
    "draft when heeled": (
        "turning-heel", "heeled_draft", "B=beam; T=draft; φ=heel; rise of floor=rise_of_floor"
    ),
    "GG₁": ("inclining-single", "gg1", "w=mass; d=distance; Δ=displacement"),
    "tan φ": (
        "inclining-single", "gg1 / gm",
        "listing moment=moment; Δ=displacement; GM=gm; deflection=deflection / 1000; "
        "length of the pendulum=pendulum_length",
    ),
    "MCTC": ("trim", "mctc", "Δ=displacement; GML=gm_long; L=length"),
    "sinkage (cm)": ("trim", "sinkage", "w=moments_total_weight; TPC=tpc"),
    "change of trim (cm)": (
        "trim", "trim_change", "trimming moment=moments_total_moment; MCTC=mctc"
    ),
    "change of draft": (
        "trim", "change_fwd",
        "change of trim=trim_change; distance from LCF=length / 2 - lcf; L=length",
    ),
    "FWA (mm)": ("density-change", "fwa", "Δ=displacement; TPC=tpc"),
    "DWA": ("density-change", "dwa", "FWA=fwa; ρ=dock_density"),
    "true mean draft": (
        "table-draft", "true_mean_draft",
        "mean draft=mean_draft; trim=draft_aft - draft_fwd; LCF from amidships=-mean_lcf; L=length",
    ),
    "Δ in dock water": (
        "table-draft", "displacement", "Δ in sea water=sea_displacement; ρ=dock_density"
    ),
    "TPC in dock water": ("load-line", "dock_tpc", "TPC in sea water=tpc; ρ=dock_density"),
    "winter or tropical allowance": ("load-line", "seasonal / milli", "summer draft=summer_draft"),
    "fluid KG": ("loading-condition", "fluid_kg", "KG=final_kg; FSC=correction"),
    "trim (cm)": (
        "table-trim", "centi * trim",
        "Δ=final_displacement; distance between LCB and LCG=lcb - final_lcg; MCTC=mctc",
    ),
    "quarter mean": (
        "draft-survey", "quarter_mean",
        "draft forward=corrected_fwd_draft; draft amidships=corrected_mid_draft; "
        "draft aft=corrected_aft_draft",
    ),
    "first trim correction": (
        "draft-survey", "first_correction",
        "trim (m)=trim; LCF from amidships=-lcf; TPC=tpc; L=length",
    ),
    "second trim correction": (
        "draft-survey", "second_correction",
        "trim in metres=trim; δMCTC=mctc_above - mctc_below; L=length",
    ),
    "wall-sided: GZ": ("angle-of-loll", "gz", "tan²φ=tan(heel)^2; φ=heel; GM=gm; BM=bm"),
    "in loll: tan φ": ("angle-of-loll", "tan(loll)", "GM=gm; BM=bm"),
    "GM at the angle of loll": ("angle-of-loll", "gm_loll", "GM=gm; φ=loll"),
    "λ₀": (
        "grain-heel", "lambda_0",
        "volumetric heeling moment=shifts_total_moment; SF=stowage_factor; Δ=displacement",
    ),
    "λ₄₀": ("grain-heel", "lambda_40", "λ₀=lambda_0"),
    "μ": ("bilging-end", "permeability", "SF=stowage_factor; ρ of the solid cargo=cargo_density"),
    "sinkage": (
        "bilging", "sinkage",
        "μ=permeability; volume bilged=hold_length * beam * draft; "
        "intact waterplane area=intact_area",
    ),
    "P": (
        "dry-docking", "upthrust",
        "change of trim (cm)=centi * trim; MCTC=mctc; distance of P from LCF=lcf_from_aft",
    ),
    "loss of GM, as a fall of the metacentre": (
        "dry-docking", "loss", "P=upthrust; KM=km; Δ=displacement"
    ),
    # Either loss must leave the same righting moment.
    "loss of GM, as a rise of the centre of gravity": (
        "dry-docking", "km - kg - displacement * (km - kg - loss) / (displacement - upthrust)",
        "P=upthrust; KG=kg; Δ=displacement",
    ),
}  # fmt: skip

_PARABOLA = "h=2; y₀=0; y₁=4; y₂=16; y₃=36"  # y = x², from x = 0
BY_CLOSED_FORM = {
    "first rule: area": ("4^3 / 3", _PARABOLA),
    "second rule: area": ("6^3 / 3", _PARABOLA),
    "five-eight rule: area from y₀ to y₁": ("2 + 2^3 / 3", "h=2; y₀=1; y₁=5; y₂=17"),
    "its moment about y₀": ("2^2 / 2 + 2^4 / 4", "h=2; y₀=1; y₁=5; y₂=17"),
    "trapezoidal rule: area": ("2 * 3 + 2 * 4 / 2", "h=2; y₀=3; y₁=7"),
    # A rectangle 10 by 6.
    "with half ordinates: I": ("10 * 6^3 / 12", "∫ y³ dx=10 * 3^3"),
    "volume of a sphere": ("pi * 6^3 / 6", "r=3"),
    # 3 t at 2 m and 1 t at 6 m balance at 3 m.
    "KG": ("3", "Σ(w × Kg)=3 * 2 + 1 * 6; Σw=4"),
    # Moments of 10 and 20 t·m heel 1000 t, with a GM of 2 m, by 0.005 and 0.01.
    "by least squares: GM": (
        "2", "Σ((w × d)²)=10^2 + 20^2; Σ(w × d × tan φ)=10 * 0.005 + 20 * 0.01; Δ=1000"
    ),
    # A circular section of radius 5 m is pushed up through its centre, which is 2 m above G.
    "GZ": ("2 * sin(40)", "KN=5 * sin(40); KG=3; φ=40"),
    "loss of GZ": ("0.1", "TCG=0.2; φ=60"),
    # A rectangle 10 wide and 6 deep. A ton of sea water fills 35 cubic feet.
    "thrust": (
        "10 * 6^2 / 2 * if(imperial, 1 / 35, 1.025)", "ρ=1.025; A=60; depth of the centroid=3"
    ),
    "depth of the centre of pressure": ("2 / 3 * 6", "second moment=720; first moment=180"),
}  # fmt: skip
DEFINITIONS = {"shear force = ∫ load dx", "bending moment = ∫ shear force dx"}


@cache
def values_of(problem, seed, units):
    variant = draw_variant(open_problem(problem), seed, units=units)
    return {
        id.replace(".", "_"): value for id, value in {**variant.givens, **variant.answers}.items()
    }


def worked_out(printed, words, values, reword):
    meanings = {
        reword(word): meaning for word, meaning in re.findall(r"(.+?)=(.+?)(?:; |$)", words)
    }
    any_word = "|".join(map(re.escape, sorted(meanings, key=len, reverse=True)))
    text = re.sub(r"(?<=\d)(?=[hy])", " × ", printed.partition(" = ")[2])
    text = re.sub(
        rf"(?<![A-Za-z])(?:{any_word})(?![A-Za-z])", lambda m: f"({meanings[m[0]]})", text
    )
    return value_of(text.replace("√", "sqrt").replace("±", "+").replace("½", "0.5"), values)


def value_of(text, values):
    return evaluate(compile_formula(parse(text)), values)


@pytest.mark.parametrize("units", ["metric", "imperial"])
@pytest.mark.parametrize(
    "formula", [f for f in bank_formulas() if f.metric not in DEFINITIONS], ids=lambda f: f.metric
)
def test_a_formula_is_right(formula, units):
    name, in_feet = formula.metric.partition(" = ")[0], units == "imperial"
    problem, left, words = BY_SOLVER.get(name) or ("", *BY_CLOSED_FORM[name])
    if in_feet and problem and not open_problem(problem).file.imperial:
        assert formula.imperial == formula.metric
        return
    constants = IMPERIAL if in_feet else METRIC
    needed = set(
        re.findall(r"\b[a-z_0-9]*[a-z][a-z_0-9]*\b(?!\()", left + re.sub(r"(^|; ).+?=", " ", words))
    )
    draws = (constants | (values_of(problem, seed, units) if problem else {}) for seed in range(40))
    values = next(values for values in draws if needed - {"pi"} <= values.keys())
    printed, reword = (formula.imperial, in_imperial_words) if in_feet else (formula.metric, str)
    expected = value_of(left, values)
    assert expected and math.isclose(
        worked_out(printed, words, values, reword), expected, rel_tol=1e-6
    )


def test_every_mark_finds_its_line_and_every_problem_has_formulas():
    sections = [section for lesson in bank_lessons() for section in lesson.sections]
    marks = (note.partition(" | ")[0] for part in sections for note in part.notes("formula"))
    formulas = bank_formulas()
    assert sorted(name for mark in marks for name in mark.split("; ")) == sorted(
        formula.metric.partition(" = ")[0] for formula in formulas
    )
    assert {note for part in sections for note in part.notes("in_feet")} <= {
        formula.imperial for formula in formulas
    }
    assert {id for formula in formulas for id in formula.problems} == set(bank_ids())


def test_every_symbol_has_one_meaning():
    notes = [n for lesson in bank_lessons() for s in lesson.sections for n in s.notes("symbols")]
    symbols = [pair.partition(" = ")[0] for note in notes for pair in note.split("; ")]
    formulas = [formula.metric for formula in bank_formulas()]
    assert list(key_to(formulas, in_feet=False)) == symbols
    capitals = {word for text in formulas for word in re.findall(r"\b[A-Z]+\b", text)}
    assert capitals - set(symbols) == {"IMO"}


def test_a_reader_of_a_lesson_sees_no_mark():
    for lesson in bank_lessons():
        shown = "".join(str(block) for section in lesson.sections for block in section.blocks)
        assert not re.search(r"<!--|formula:|in_feet|symbols:", shown)

"""Simulated students sit each variant, and the real marker marks them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from random import Random
from typing import TypeVar

from grader.authoring.check.draws import percent
from grader.authoring.check.findings import Findings
from grader.authoring.check.longhand import work_longhand
from grader.authoring.simulation.student import slip_from, with_their_zeros, work
from grader.marking.accounts import search_script
from grader.marking.empty_working import FILLER_SHARE
from grader.marking.marker import mark
from grader.marking.report import Report
from grader.marking.rules import DEFAULT_RULES
from problems.numbers import show
from problems.source.toml_lines import KeyPath
from problems.template.formula_sites import named_mistakes
from problems.template.template import Template
from problems.variant import Variant
from problems.vetting.solver_agreement import DisagreementError, check_agreement
from problems.worksheet.choices import describe
from problems.worksheet.graph import Choices
from problems.worksheet.layout import Cell

T = TypeVar("T")

_FIGURES = DEFAULT_RULES.figures
_SMALL_SLIP = 0.02
_FILLER_SEEDS = 40
_LONGHAND_SEEDS = 100
_LONGHAND_SHARE = 0.05
_FILLERS = {"zeros": "0", "ones": "1", "one repeated number": "7.5", "random numbers": None}


class Students:
    """Marking is slow, so the seeds share the trials out, and each is made at least once."""

    def __init__(self, template: Template, findings: Findings, seeds: int) -> None:
        self.template = template
        self.findings = findings
        self.seeds = seeds
        self._possible: set[str] = set()
        self._made: set[str] = set()
        self._filler_shares: dict[str, list[tuple[float, int]]] = {}
        self._longhand_failures: dict[KeyPath, dict[int, str]] = {}

    def sit(self, variant: Variant, seed: int) -> None:
        combinations = variant.combinations
        for choices in self._turn(combinations, seed):
            if self._careful(variant, seed, choices):
                self._agreement(variant, seed, choices)
                self._rounders(variant, seed, choices)
        if seed < _LONGHAND_SEEDS:
            self._longhand(variant, seed)
        self._possible.update(variant.mistakes)
        trials = [(mistake, choices) for choices in combinations for mistake in variant.mistakes]
        for mistake, choices in self._turn(trials, seed):
            self._mistaken(variant, seed, mistake, choices)
        for mistake in sorted(variant.mistakes.keys() - self._made):
            self._mistaken(variant, seed, mistake, combinations[0])
        for cell in self._turn(variant.worksheet.asked, seed):
            self._slipper(variant, seed, cell)
        if seed < _FILLER_SEEDS:
            for filler in self._turn(list(_FILLERS), seed):
                self._filler(variant, seed, filler)

    def conclude(self, seed: int) -> None:
        """What only all the seeds together show. `seed` is any that gave a variant."""
        for mistake, path in _mistake_paths(self.template).items():
            is_left_out = self.template.is_turned and mistake not in self._possible
            if is_left_out or mistake in self.template.look_up_mistakes:
                continue
            if mistake not in self._possible:
                message = "its `when` held for no seed, so it was never tried. Is the test right?"
                if mistake in self.template.unvetted_mistakes:
                    message = "no seed told it from the key, so it was never tried. Vet it."
                self.findings.warn("mistake", path, seed, message)
            elif mistake not in self._made:
                message = "it always gives the right answers. Mend its formula, or remove it."
                self.findings.fault("mistake", path, seed, message)
        for path, failures in self._longhand_failures.items():
            share = len(failures) / min(self.seeds, _LONGHAND_SEEDS)
            if share > _LONGHAND_SHARE:
                message = (
                    f"a student who rounds to {_FIGURES} figures inside this formula is marked "
                    f"wrong for {percent(share)} of seeds, as with {failures[min(failures)]}. "
                    "Widen the tolerance, or ask for the inner value as a step."
                )
                self.findings.warn("rounding", path, min(failures), message)
        for filler, shares in self._filler_shares.items():
            # On average, because any one number is now and then an answer by luck.
            mean = sum(share for share, _ in shares) / len(shares)
            if mean > FILLER_SHARE + 1e-6:
                message = (
                    f"a sheet of {filler} earns {percent(mean)} of the marks. Tighten the "
                    "tolerances, or give fewer marks to cells that need no working."
                )
                self.findings.fault("filler", (), max(shares)[1], message)

    def _turn(self, trials: Sequence[T], seed: int) -> list[T]:
        share = math.ceil(len(trials) / self.seeds)
        return [trials[(seed * share + index) % len(trials)] for index in range(share)]

    def _careful(self, variant: Variant, seed: int, choices: Choices) -> bool:
        typed = work(variant, choices=dict(choices))
        cells, under = variant.worksheet.layout.keyed, self._under(choices)
        if missing := [id for id in cells if id not in typed]:
            message = f'"{missing[0]}" has no value{under}. Give that option a `when`.'
            self.findings.fault("choices", cells[missing[0]].owner, seed, message)
            return False
        report = mark(variant, typed)
        lost = [id for id in cells if report.score < report.out_of and _loses(report, id)]
        if lost:
            message = (
                f'right working{under} loses marks for "{typed[lost[0]]}" in "{lost[0]}". '
                "If a lone answer may show the choice, remove its needs_working."
            )
            self.findings.fault("choices", cells[lost[0]].owner, seed, message)
        return not lost

    def _agreement(self, variant: Variant, seed: int, choices: Choices) -> None:
        """Drawing has checked the key's own choices."""
        try:
            if choices != variant.combinations[0]:
                check_agreement(variant, variant.worksheet_under(choices))
        except DisagreementError as error:
            for fault in error.faults:
                found = replace(fault, message=f"{fault.message} This is{self._under(choices)}.")
                self.findings.add("disagreement", found, seed, is_fault=True)

    def _longhand(self, variant: Variant, seed: int) -> None:
        cells, typed = variant.worksheet.layout.asked, work_longhand(variant, _FIGURES)
        for id in _wrong_cells(variant, typed):
            if not cells[id].tolerance.sets_precision:
                example = f"{typed[id]} for {show(variant.key[id])}"
                path = variant.template.document.origin(cells[id].owner)
                self._longhand_failures.setdefault(path, {})[seed] = example

    def _rounders(self, variant: Variant, seed: int, choices: Choices) -> None:
        cells = variant.worksheet.layout.asked
        carried = work(variant, figures=_FIGURES, carry_rounded=True, choices=dict(choices))
        sheets = {
            "carried on rounded": carried,
            "carried on in full": work(variant, figures=_FIGURES, choices=dict(choices)),
        }
        if not choices or choices == variant.combinations[0]:
            steps = {id: text for id, text in carried.items() if not cells[id].table}
            sheets["with the tables left blank"] = steps
        for manner, typed in sheets.items():
            for id in _wrong_cells(variant, typed)[:1]:
                tolerance = cells[id].tolerance
                message = (
                    f"working to {_FIGURES} figures, {manner}{self._under(choices)}, gives "
                    f'{typed[id]} in "{id}", which fails "{tolerance.describe("")}". '
                )
                if tolerance.sets_precision and not tolerance.exact:
                    message += "That is fair only if you mean to ask for so many digits."
                    self.findings.warn("rounding", cells[id].owner, seed, message)
                else:
                    message += 'Use a tolerance such as "0.5%".'
                    self.findings.fault("rounding", cells[id].owner, seed, message)

    def _mistaken(self, variant: Variant, seed: int, mistake: str, choices: Choices) -> None:
        chosen = dict(choices)
        typed = work(variant, choices=chosen, mistake=mistake)
        right = work(variant, choices=chosen)
        if len(typed) < len(right):
            # It leads to a division by zero or the like, so it is a mistake, but none to name.
            self._made.add(mistake)
        if all(text == right.get(id) for id, text in typed.items()):
            return
        self._made.add(mistake)
        if _differs_by_convention(variant, typed, right):
            return
        search = search_script(variant, with_their_zeros(variant, typed))
        slips, read_as = search.judgement.slips, search.judgement.worksheet.choices
        names = {error.mistake for error in search.errors} if slips else set()
        others = sorted(name for name in self.template.mistakes if name in names - {mistake})
        it = f"made{self._under(choices)}, it" if choices else "it"
        if not slips:
            conventions = ", ".join(describe(self.template, read_as))
            reason = "" if read_as == choices else f" (it is read as {conventions})"
            message = f"{it} is accepted as right{reason}."
        elif mistake in self.template.look_up_mistakes:
            # No draw is turned down for these, so two of them may well look alike.
            return
        elif others:
            message = f'{it} is named as "{others[0]}".'
        elif mistake not in names:
            message = f'{it} is marked wrong in "{slips[0]}" but not named.'
        else:
            return
        advice = "Keep such numbers out with require, tighten the tolerance, or remove it."
        path = _mistake_paths(variant.template)[mistake]
        self.findings.fault("mistake", path, seed, f"{message} {advice}")

    def _slipper(self, variant: Variant, seed: int, cell: Cell) -> None:
        def charged(value: float) -> tuple[str, ...]:
            return _wrong_cells(variant, work(variant, slips={cell.id: value}))

        value = slip_from(variant, cell.id)
        if (slips := charged(value)) == (cell.id,):
            return
        slip = f'a slip to {show(value)} in "{cell.id}", carried on rightly,'
        if not slips:
            message = f"{slip} is not charged at all. Does a choice or another way give that value?"
            self.findings.fault("slip", cell.owner, seed, message)
            return
        other = next(id for id in slips if id != cell.id)
        message = (
            f'{slip} is charged {"again" if cell.id in slips else "instead"} in "{other}". '
            "Does a choice or another way give that value?"
        )
        # A slip of one size may land on another option by chance; two sizes show a fault.
        is_gross = charged(slip_from(variant, cell.id, _SMALL_SLIP)) == (cell.id,)
        (self.findings.warn if is_gross else self.findings.fault)("slip", cell.owner, seed, message)

    def _filler(self, variant: Variant, seed: int, filler: str) -> None:
        chance = Random(seed)
        typed: Mapping[str, str] = {
            cell.id: _FILLERS[filler] or show(10 ** chance.uniform(-1, 4), 4)
            for cell in variant.worksheet.asked
        }
        report = mark(variant, typed)
        share = report.score / report.out_of if report.out_of else 0.0
        self._filler_shares.setdefault(filler, []).append((share, seed))

    def _under(self, choices: Choices) -> str:
        return f" with {', '.join(describe(self.template, choices))}" if choices else ""


def _wrong_cells(variant: Variant, typed: Mapping[str, str]) -> tuple[str, ...]:
    return search_script(variant, typed).judgement.slips


def _mistake_paths(template: Template) -> dict[str, KeyPath]:
    """Where each named mistake is first written."""
    paths: dict[str, KeyPath] = {}
    for path, mistake in named_mistakes(template.file):
        paths.setdefault(mistake.id, path)
    return paths


def _differs_by_convention(variant: Variant, typed: dict[str, str], right: dict[str, str]) -> bool:
    """A wrong side, in working that takes the other side as positive, is the result as asked."""
    usual = work(variant)
    return all(text == usual.get(id) for id, text in typed.items() if text != right.get(id))


def _loses(report: Report, id: str) -> bool:
    return report.cells[id].score < report.cells[id].out_of - 1e-6

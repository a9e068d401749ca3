"""A scan from end to end: the files are read, the routines found, and each one checked."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from .._errors import InputError, Origin, located, nearest
from .._findings import Finding, Report, Routine, severity
from .._formula.scope import Scope
from .._formula.tree import Name
from .._numerics.arrays import quietly
from .._readers.source.constants import Constants
from .._readers.source.files import Parsed, Unread, read_source, source_paths
from .._readers.source.project import Project
from .._readers.source.syntax import Namespace
from .._readers.source.terms import Term, number
from .._substances.substance import Substance
from .._words import count, listing
from . import hints, pressures
from .behaviour import GIVES
from .candidates import callers, is_candidate
from .discovery import Finder
from .examiner import Examiner
from .found import Found, Unreadable
from .locating import placed, with_known
from .pairing import in_units_of, partner
from .readings import reading
from .restatements import of_pair
from .singles import of_single
from .stretches import stretches

_MANY_VARIANTS = 3
Progress = Callable[[Sequence[Any], str], Iterable[Any]]  # gives back some items, and shows how many are done


@quietly
def scanned(
    paths: Sequence[Path],
    routine: str | None = None,
    substance: str | None = None,
    where: Mapping[str, str] | None = None,
    progress: Progress = lambda items, label: items,
) -> Report:
    given, named = _values(where or {}), Substance.named(substance) if substance else None
    files = [read_source(path) for path in progress(source_paths(paths), "Reading")]
    parsed = [each for each in files if isinstance(each, Parsed)]
    project = Project([each.namespace for each in parsed])
    finder = Finder(Constants(project, given), routine, named)
    routines = [each for file in project.files for each in file.walk() if each.is_routine]
    if routine and not any(map(finder.is_wanted, routines)):
        advice = nearest(routine, {each.label.text for each in routines}, "check its name, and the paths.")
        raise InputError(f"there is no routine `{routine}` in the scanned files", advice=advice)
    results = _search(routines, finder, project, progress)
    found = [each for each in results if isinstance(each, Found)]
    shown = [each for each in results if not routine or finder.is_wanted(each.routine)]
    checker, sources = _Checker(found), {each.place.file.name: each.place.file for each in project.files}
    findings = [
        with_known(finding, each.routine, sources)
        for each in progress(sorted(shown, key=_is_a_wrapper), "Checking")
        for finding in checker.findings(each)
    ]
    findings = [*_without_repeats(findings), *_of_files(files)]
    inputs = [("Read", f"{count(len(parsed), 'file')}, with {count(len(routines), 'routine')}")]
    listed = _without_passed_on([(each, entry) for each in shown if (entry := checker.listed(each))])
    return Report(tuple(sorted(findings, key=_order)), inputs=tuple(inputs), routines=tuple(listed))


def _search(
    routines: Sequence[Namespace], finder: Finder, project: Project, progress: Progress
) -> list[Found | Unreadable]:
    """What the candidates give, and then the routines that call those, in the order of the files."""
    wanted = (each for each in progress(routines, "Searching") if finder.is_wanted(each) or is_candidate(each))
    results = fresh = {each: finder.examined(each) for each in wanted}
    while found := [routine for routine, own in fresh.items() if any(isinstance(each, Found) for each in own)]:
        fresh = {each: finder.examined(each) for each in dict.fromkeys(callers(found, project)) if each not in results}
        results = results | fresh
    return [result for each in routines for result in results.get(each, ())]


def _values(where: Mapping[str, str]) -> dict[str, Term]:
    given = {}
    for name, text in where.items():
        with located(f"where {name}"):
            scope = Scope({"value": text}, ())
            given[name] = number(scope.constant(Name("value")), is_integer=False)
    return given


def _is_a_wrapper(result: Found | Unreadable) -> bool:
    return isinstance(result, Found) and result.is_wrapper


def _order(finding: Finding) -> tuple[object, ...]:
    return *severity(finding), finding.location or ()


class _Checker:
    def __init__(self, found: Sequence[Found]) -> None:
        self.found, self.examiner = found, Examiner()
        self._read_as: dict[Found, str] = {}

    def findings(self, result: Found | Unreadable) -> list[Finding]:
        if isinstance(result, Unreadable):
            return [_skipped(result)]
        try:
            return [*pressures.of_integers(result), *self._checked(result)]
        except InputError as error:  # a limit of the formula language
            reason = f"cannot be checked as a formula: {error._message}"
            self._read_as[result] = f"not checked: it {reason}"
            return [_skipped(Unreadable(result.routine, result.quantity, reason, result.routine.label))]

    def _checked(self, found: Found) -> Iterator[Finding]:
        if found.is_pressure:
            own = stretches(found)
            self._read_as[found] = reading(found, own)
            yield from (finding for each in own for finding in pressures.of_stretch(each, self.examiner))
            yield from pressures.of_joints(own)
        elif GIVES[found.quantity] != "other" or found.quantity == "humidity slope":
            pressure = partner(found, self.found)
            other = in_units_of(found, pressure) if pressure else found
            findings = list(of_pair(other, pressure, self.examiner)) if pressure else []
            if findings or found.quantity != "humidity slope":
                self._read_as[found] = reading(other, partner=pressure if findings else None)
                yield from findings or [of_single(found)]

    def listed(self, result: Found | Unreadable) -> Routine | None:
        label = result.routine.label
        if isinstance(result, Unreadable):
            gives, words = GIVES.get(result.quantity, "other"), f"not read: it {result.reason}"
        elif result in self._read_as:
            gives, words = GIVES[result.quantity], self._read_as[result]
        else:
            return None
        return Routine(label.text, label.file.name, label.line, gives, words, not words.startswith("not "))


def _without_passed_on(listed: Sequence[tuple[Found | Unreadable, Routine]]) -> Iterator[Routine]:
    """The entries, with one for all the variants of a routine that only chooses among many others."""
    for _, group in groupby(listed, lambda pair: (pair[1][:4], _is_a_wrapper(pair[0]))):
        (result, first), *others = group
        if _is_a_wrapper(result) and len(others) >= _MANY_VARIANTS:
            yield first._replace(reading=f"{len(others) + 1} variants, made of the formulas of other routines")
        else:
            yield from (first, *(entry for _, entry in others))


def _skipped(result: Unreadable) -> Finding:
    notes = (f"Give {'them' if result.missing[1:] else 'it'} with --where {' '.join(result.missing)}",) * bool(
        result.missing
    )
    finding = Finding("source", result.routine.label.text, "skipped", f"It {result.reason}.", notes=notes)
    return placed(finding, result.place)


def _without_repeats(findings: Iterable[Finding]) -> Iterator[Finding]:
    """Each finding once, though several routines lead to it."""
    alike: dict[object, list[Finding]] = defaultdict(list)
    for each in findings:
        place = each.location and (each.location.file if each.check == "source" else each.location)
        alike[each.check, place, each.message, each.known, each.check == "source" or each.temperature].append(each)
    for first, *others in alike.values():
        names = [name for name in dict.fromkeys(each.subject for each in others) if name != first.subject]
        notes = (f"The same holds for {listing([f'`{name}`' for name in names], 3)}.",) * bool(names)
        yield replace(first, notes=(*first.notes, *notes))


def _of_files(files: Sequence[Parsed | Unread]) -> Iterator[Finding]:
    """One for each file that was passed over, and for each that may hide a routine in what could not be parsed."""
    for each in files:
        if isinstance(each, Unread):
            yield Finding("source", each.name, "skipped", f"It {each.reason}.", location=Origin(each.name, 1, 1))
        elif lost := next(filter(hints.may_hold_a_formula, each.errors), None):
            message = "It has syntax that could not be parsed, so routines from here on may have been missed."
            yield placed(Finding("source", lost.file.name, "skipped", message), lost)

"""Runs the checks on a case, looks for repairs, and accounts for the faults that the case records."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ._checks import CHECKS
from ._checks.derivative import with_differing_terms
from ._checks.evidence import Check
from ._errors import InputError
from ._findings import Finding, Report, severity
from ._model.case import Case
from ._model.correlation import Correlation
from ._repair.search import Result, search
from ._words import listing


def examine(case: Case, checks: Sequence[Check] = CHECKS) -> Report:
    if not (case.curves or case.relations):
        raise InputError("this case has measurements to fit, and no curve to check", advice="use `latent` on it.")
    findings = _run(case, checks)
    printed = [finding for curve in case.curves for finding in _as_printed(curve, case, checks, findings)]
    findings = [*printed, *_with_repairs(findings, case, checks)]
    return Report(tuple(sorted(findings, key=severity)), case.title, tuple(_inputs(case)))


def faults_of_curves(case: Case) -> tuple[Finding, ...]:
    """What anyone who uses the case's equations should know. A stated derivative and the claims are not used."""
    checks = [check for check in CHECKS if check.name not in ("derivative", "claim")]
    curves = tuple(replace(curve, misprints=()) for curve in case.curves)
    findings = examine(replace(case, curves=curves, relations=()), checks).findings
    return tuple(finding for finding in findings if finding.status in ("fail", "warn") and not finding.known)


def _run(case: Case, checks: Sequence[Check]) -> list[Finding]:
    curves = {curve.name: curve for curve in (*case.curves, *case.witnesses)}
    findings = []
    for finding in (finding for check in checks for finding in check.run(case)):
        involved = [curves[name] for name in dict.fromkeys([finding.subject, *finding._suspects]) if name in curves]
        reasons = [curve.known[finding.check] for curve in involved if finding.check in curve.known]
        if reasons and finding.status in ("fail", "warn"):
            finding = replace(finding, known=True, notes=(*finding.notes, *reasons[:1]))
        findings.append(with_differing_terms(finding, involved[0]) if finding.check == "derivative" else finding)
    return findings


def _calls_for_repair(finding: Finding) -> bool:
    doubtful = finding.status == "warn" and finding.check in ("derivative", "point")
    return bool(finding._suspects) and not finding.known and (finding.status == "fail" or doubtful)


def _with_repairs(findings: list[Finding], case: Case, checks: Sequence[Check]) -> list[Finding]:
    """One search for each suspected curve. Only curves with no fault of their own bear witness against it."""
    faults = [finding for finding in findings if _calls_for_repair(finding)]
    unsound = {f.subject for f in faults if len(f._suspects) == 1 and f.status == "fail" and f.check != "derivative"}
    results: dict[str, Result] = {}
    for curve in case.curves:
        own = [
            f
            for f in faults
            if curve.name in f._suspects and (curve.name in unsound or unsound.isdisjoint(f._suspects))
        ]
        if own:
            witnesses = [
                other for other in (*case.curves, *case.witnesses) if other is not curve and other.name not in unsound
            ]
            alone = Case((curve,), units=case.units, witnesses=tuple(witnesses))
            results[curve.name] = search(alone, checks, {finding.check for finding in own})

    def rank(name: str) -> tuple[int, float]:
        """The curve whose repair mends the most faults is the likeliest culprit."""
        mends = sum(name in fault._suspects for fault in faults) if results[name].repairs else 0
        return -mends, results[name].score

    def mended(finding: Finding) -> Finding:
        names = sorted(results.keys() & set(finding._suspects), key=lambda name: (*rank(name), name != finding.subject))
        if not names or not _calls_for_repair(finding):
            return finding
        repairs, note, _ = results[names[0]]
        notes = [f"The repairs are to {names[0]}."] if repairs and len(finding._suspects) > 1 else []
        notes += [note] if note else []
        subject = names[0] if repairs else finding.subject
        return replace(finding, subject=subject, repairs=repairs, notes=(*finding.notes, *notes))

    return [mended(finding) for finding in findings]


def _as_printed(curve: Correlation, case: Case, checks: Sequence[Check], corrected: list[Finding]) -> Iterator[Finding]:
    """One known finding for each recorded misprint: the first check that it upsets, with the search's own repairs."""
    upset_anyway = {(f.check, f.status) for f in corrected if curve.name in f._suspects and f.status != "pass"}
    for part, text, reason in curve.misprints:
        printed = curve.edited({part: text})
        alone = Case(
            (printed,), units=case.units, witnesses=tuple(other for other in case.curves if other is not curve)
        )
        faults = [
            finding
            for finding in sorted(_run(alone, checks), key=severity)
            if finding.status in ("fail", "warn") and finding._suspects and not finding.known
        ]
        faults = [finding for finding in faults if (finding.check, finding.status) not in upset_anyway]
        if not faults:
            message = (
                f"A misprint is recorded for `{part}`, but no check tells the printed reading from the corrected one."
            )
            yield Finding(
                "derivative" if part == "derivative" else "shape", curve.name, "warn", message, notes=(reason,)
            )
            continue
        first = _with_repairs(faults, alone, checks)[0]
        others = list(dict.fromkeys(finding.check for finding in faults if finding.check != first.check))
        notes = [f"As printed it also fails {listing(others)}."] if others else []
        notes.append(f"{reason} The other checks use: {curve.parts[part].text}")
        yield replace(first, subject=curve.name, known=True, notes=(*first.notes, *notes))


def _inputs(case: Case) -> Iterator[tuple[str, str]]:
    """What was checked, and on what assumptions."""
    yield from (pair for pair in (("Source", case.source), ("Substance", case.substance.label)) if pair[1])
    yield "0 °C", f"{float(case.units.ice_point):.2f} K"
    for curve in case.curves:
        units = ", ".join(
            f"{name} in {unit.label}"
            for name, unit in curve.equation.units.items()
            if name == "p" or curve.equation.uses(name)
        )
        summary = f"{curve.phase}, {curve.show_range(*curve.range)}; {units}; accuracy {100 * curve.accuracy:g} %"
        yield (
            curve.name,
            summary + (f"; {curve.volumes.description}" if curve.latent_heat or curve.heat_capacity else ""),
        )
        for part, formula in curve.parts.items():
            yield f"{curve.name}: {part}", formula.text
    for relation in case.relations:
        yield relation.name, relation.law.text

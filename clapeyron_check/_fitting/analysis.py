"""From observations, or from a case's curves, to estimates and findings."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._checks import clapeyron, shape
from .._engine import examine
from .._errors import InputError
from .._findings import Finding, Report, Trace, severity
from .._formula.scope import Scope
from .._model.case import Case
from .._model.correlation import Correlation, Phase
from .._model.law import VARIABLES, Law
from .._model.observations import Observations
from .._model.properties import GivenVolumes
from .._model.substance import Substance
from .._model.volume_choice import choose_volumes
from .._units import KELVIN, Quantity, Unit
from .._words import count, listing, number, share
from . import diagnostics
from .estimate import Estimate
from .models import clarke_glew
from .regression import DataSet, Gas, Solution, solve
from .selection import Choice, choose
from .uncertainty import SlopeUncertainty
from .weights import pressure_sets, reference_temperature, thermal_sets

FEWEST_POINTS = 3
_MISSHAPEN = (
    "The residuals have a pattern that no real latent heat explains, so trust the interval less. Look for a change of "
    "phase, of instrument or of sample, or for an offset in the readings."
)
_SWEEPS = 3  # ΔZ depends on the fitted pressures, but weakly


class Analysis(NamedTuple):
    """`withheld` says that the input has a fault which makes any latent heat meaningless."""

    estimates: tuple[Estimate, ...]
    report: Report
    withheld: bool = False


def of_curves(case: Case, volume_model: str | None) -> Analysis:
    """Latent heats from equations, which are checked first."""
    estimates = []
    for curve in case.curves:
        T = np.linspace(*curve.range, 50)
        with np.errstate(all="ignore"):
            line = diagnostics.straight_line(T, curve.sample(T).p)
        basis = (
            "the saved fit's own uncertainty"
            if curve.stated_slope_uncertainty
            else f"p taken as good to {share(curve.accuracy)}"
        )
        volumes = choose_volumes(volume_model, curve.substance, curve.volumes)
        estimates.append(
            Estimate(
                curve, volumes, lambda x, curve=curve: {"equation": curve.slope_uncertainty(x)},  # type: ignore[misc]
                2 / (1 / T[0] + 1 / T[-1]), line, description=f"{curve.equation.text}, with {basis}",
            )
        )  # fmt: skip
    report = examine(Case(case.curves, case.title, case.source, case.substance, case.units))
    faults = tuple(finding for finding in report.findings if finding.status != "pass" and not finding.known)
    broken = any(finding.status == "fail" and finding.check == "shape" for finding in faults)
    inputs = (*_substance_inputs(case.substance), *(("Curve " + e.curve.name, e.description) for e in estimates))
    return Analysis(tuple(estimates), Report(faults, case.title, inputs), broken)


def of_observations(observations: Observations, volume_model: str | None) -> Analysis:
    _require_enough(observations)
    substance, phase = observations.substance, observations.phase or _likely_phase(observations)
    own = GivenVolumes(observations.volume) if observations.volume and not observations.per_mass else None
    gas = Gas(choose_volumes(volume_model, substance, own), substance.volumes())
    Tc = substance.constant("critical_temperature") if phase == "liquid" else None
    sets, (solution, reason, misshapen) = _regress(observations, gas, Tc)
    uncertainty = SlopeUncertainty(solution, sets, all(each.has_uncertainties for each in observations.pressures))
    curve = _curve(observations, solution, phase)
    estimate = Estimate(
        curve, gas.saturated, uncertainty, reference_temperature(observations.T),
        diagnostics.straight_line(observations.T, observations.p), solution.model.name,
        f"{solution.model.label}, since {reason}", observations,
    )  # fmt: skip
    faults = [
        *(
            f
            for each, data in zip(observations.pressures, sets, strict=False)
            for f in diagnostics.swapped_rows(curve.name, each, data)
        ),
        *shape.check_structure(Case((curve,))),
    ][:1]
    findings = [*faults, *_left_out(observations), *_phase_doubts(observations, phase)]
    if not faults:
        findings += [Finding("shape", curve.name, "warn", _MISSHAPEN)] * misshapen
        findings += [*_scatter(estimate, solution, sets, uncertainty), *_tabulated(estimate)]
        findings += diagnostics.against_substance(observations) if phase == "liquid" else ()
        findings += diagnostics.agreement(curve.name, solution, sets, estimate.middle) if len(sets) > 1 else ()
    read = f"{count(observations.T.size, 'pressure')} {curve.show_range(*curve.range)}"
    inputs = [("Read", "; ".join([read, *observations.taken])), *_substance_inputs(substance)]
    inputs += [
        ("Phase", phase + (", as the data lie below the melting point" * (phase == "solid" and not observations.phase)))
    ]
    inputs += [("Fit", estimate.description)] * (not faults)
    return Analysis(
        (estimate,), Report(tuple(sorted(findings, key=severity)), observations.name, tuple(inputs)), bool(faults)
    )


def _require_enough(observations: Observations) -> None:
    T, p = observations.T, observations.p
    left_out = f" ({observations.unusable[0]})" if observations.unusable else ""
    if T.size < FEWEST_POINTS:
        message = f"too few points: {count(T.size, 'usable row')}{left_out}"
        raise InputError(message, advice=f"a slope and its uncertainty need {FEWEST_POINTS} or more.")
    if np.ptp(T) < 1e-6 * T.max():
        raise InputError("all rows are at one temperature", advice="a slope needs two or more temperatures.")
    if T.max() > 1e5 or T.min() < 1e-3 or np.abs(np.log10(p)).max() > 100:
        raise InputError(
            "the temperatures or pressures are beyond any physical range", advice="check columns and units."
        )
    if not diagnostics.straight_line(T, p) > 1e-6:
        advice = "check the columns: a vapor pressure always rises, and neither column may be a logarithm or 1/T."
        raise InputError("the pressure does not rise with temperature", advice=advice)


def _regress(observations: Observations, gas: Gas, Tc: float | None) -> tuple[list[DataSet], Choice]:
    sets = pressures = pressure_sets(observations, gas)
    if not (observations.latent_heat or observations.heat_capacity):
        return sets, choose(sets, observations.model, Tc)
    solution = solve(clarke_glew(2, reference_temperature(observations.T)), pressures)
    for _ in range(_SWEEPS):
        sets = [*pressures, *thermal_sets(observations, solution, gas)]
        solution = (choice := choose(sets, observations.model, Tc)).solution
    return sets, choice


def _curve(observations: Observations, solution: Solution, phase: Phase) -> Correlation:
    text, where = solution.model.equation(solution.coefficients)
    law = Law.read(text, "p", Scope(where, VARIABLES), {"T": KELVIN, "p": Unit("Pa")})
    unit, T = observations.pressures[0].T_unit, observations.T
    residuals = np.log(observations.p) - solution.log_pressure(T)[0]
    accuracy = float(f"{max(4 * np.sqrt(np.mean(residuals**2)), 1e-6):.2g}")
    ends = (Quantity(float(end), unit) for end in (T.min(), T.max()))
    return Correlation(observations.name, law, *ends, phase, observations.substance, accuracy)  # type: ignore[call-arg, arg-type]


def _likely_phase(observations: Observations) -> Phase:
    melting_point = observations.substance.constant("melting_point")
    return "solid" if melting_point and np.median(observations.T) < melting_point else "liquid"


def _phase_doubts(observations: Observations, phase: Phase) -> Iterator[Finding]:
    Tm, Tc = map(observations.substance.constant, ("melting_point", "critical_temperature"))
    low, high, unit = observations.T.min(), observations.T.max(), observations.pressures[0].T_unit
    if Tm and low + 5 < Tm < high - 5:
        message = f"The data span the melting point, {unit.show(Tm)}, but were fitted as one {phase}."
        yield Finding(
            "junction", observations.name, "warn", message, notes=("If both phases were present, fit each by itself.",)
        )
    if Tc and high > 1.005 * Tc:
        message = f"The data run past the critical temperature, {unit.show(Tc)}, where no vapor pressure exists."
        yield Finding("shape", observations.name, "warn", message)


def _left_out(observations: Observations) -> Iterator[Finding]:
    if faults := observations.unusable:
        shown = "; ".join(faults[:8]) + (f"; and {len(faults) - 8:,} more" if len(faults) > 8 else "")
        yield Finding("table", observations.name, "warn", f"{count(len(faults), 'row')} left out: {shown}.")


def _scatter(
    estimate: Estimate, solution: Solution, sets: Sequence[DataSet], uncertainty: SlopeUncertainty
) -> Iterator[Finding]:
    observations, name, middle = estimate.observations, estimate.curve.name, np.array([estimate.middle])
    assert observations
    start = 0
    for readings, data in zip(observations.pressures, sets, strict=False):
        if (rows := diagnostics.outlying_rows(data, len(solution.model.terms))).size:
            without = solve(solution.model, sets, ~np.isin(np.arange(solution.residuals.size), start + rows))
            shift = without.log_pressure(middle)[1][0] / solution.log_pressure(middle)[1][0] - 1
            yield diagnostics.outliers(name, readings, rows, without, float(shift))
        start += data.T.size
    if len(sets) == 1:
        residuals = np.expm1(solution.residuals * sets[0].sigma)
        message = f"The pressures scatter about the fit by {share(float(np.sqrt(np.mean(residuals**2))))} (rms)."
        ratio, stated = uncertainty.birge_ratio, observations.pressures[0].has_uncertainties
        understated = stated and bool(ratio > 1 + 3 / np.sqrt(solution.freedom))
        message += (
            f" That is {number(ratio, 2)} times their stated uncertainty{', so the interval follows the scatter' * understated}."
            * stated
        )
        trace = Trace(sets[0].T, residuals, estimate.curve.low.unit, "pressures against the fit", points=True)
        yield Finding("table", name, "warn" if understated else "pass", message, _trace=trace if understated else None)


def _tabulated(estimate: Estimate) -> Iterator[Finding]:
    """Clapeyron's relation between the fit and the enthalpies in the same file."""
    observations, curve = estimate.observations, estimate.curve
    if not observations or not observations.tabulated:
        return
    (piece,) = observations.tabulated.pieces
    T, stated = piece.own_values(0.9 * curve.low.value, 1.1 * curve.high.value, 0)
    volumes = GivenVolumes(observations.volume) if observations.volume else estimate.volumes
    found = clapeyron.compare(stated, curve.sample(T), volumes, piece.accuracy + sum(estimate.slope_budget(T).values()))
    if not (judged := found.usable | (found.misfit > 1)).any():
        yield Finding(
            "clapeyron",
            curve.name,
            "skipped",
            f"The file's latent heats were not compared. {clapeyron.lacking_volumes(curve)}",
        )
        return
    T, stated, deviations = T[judged], stated[judged], (stated / found.derived - 1)[judged]
    i, failing = int(np.argmax(np.abs(deviations))), np.abs(found.misfit[judged]) > 1
    if T.size == 1:
        message = f"The file's own latent heat, {number(stated[0] / 1000)} kJ/mol at {curve.show_temperature(T[0])}, is {share(deviations[0])} from T Δv dp/dT."
    else:
        message = (
            f"The file's {T.size:,} latent heats differ from T Δv dp/dT by {share(float(np.median(np.abs(deviations))))} in the "
            f"median, and by {share(deviations[i])} at worst ({curve.show_temperature(T[i])})."
        )
    notes = [f"With {volumes.description}."]
    notes += [
        f"That is more than the uncertainties allow, at {listing([curve.show_temperature(x) for x in T[failing][:1000]], 3)}."
    ] * bool(failing.any())
    yield Finding(
        "clapeyron", curve.name, "fail" if failing.any() else "pass", message, deviation=float(deviations[i]),
        temperature=float(T[i]), notes=tuple(notes),
        _trace=Trace(T, deviations, curve.low.unit, "the file's latent heats against T Δv dp/dT", points=True),
    )  # fmt: skip


def _substance_inputs(substance: Substance) -> Iterator[tuple[str, str]]:
    constants = {"molar_mass": ("M", 1000, " g/mol"), "critical_temperature": ("Tc", 1, " K")}
    constants |= {"critical_pressure": ("pc", 1e-6, " MPa"), "acentric_factor": ("ω", 1, "")}  # type: ignore[dict-item]
    values = ((symbol, substance.constant(key), scale, unit) for key, (symbol, scale, unit) in constants.items())
    known = [
        f"{symbol} = {number(value * scale, 5)}{unit}" for symbol, value, scale, unit in values if value is not None
    ]
    yield "Substance", "; ".join(filter(None, [substance.label, ", ".join(known)])) or "not named"

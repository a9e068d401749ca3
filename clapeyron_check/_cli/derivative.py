"""The `derivative` command."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from rich.text import Text

from .._checks import DERIVATIVE_CHECKS
from .._engine import examine
from .._errors import InputError, nearest
from .._input.curve import read_curve, read_ice_point
from .._model.case import Case
from .._render import terminal
from .._render.document import FORMATS
from .options import assignments, unit_assignments
from .output import Output


def read(
    equation: str,
    derivative: str | None,
    ends: tuple[str, str],
    units: list[str],
    where: list[str],
    log: str | None,
    ice_point: str,
    tolerance: str,
) -> tuple[Case, bool]:
    """The case that the options describe, and whether they give the unit of p. No verdict depends on that."""
    for text in (equation, derivative or ""):
        if text.startswith("--") and "=" not in text:
            raise InputError(f"there is no option `{text}`", advice="see `clapeyron-check derivative --help`.")
    given = unit_assignments(units)
    known = bool({"p", "P"} & given.keys())
    curve = read_curve(
        equation, derivative, where=assignments(where, "--where"), units=given if known else {"p": "Pa", **given},
        range=ends, log=log, ice_point=ice_point, tolerance=tolerance,
    )  # fmt: skip
    return Case((curve,), units=read_ice_point(ice_point)), known


def run(case: Case, unit_known: bool, format_: str, output: Output) -> int:
    if format_ not in FORMATS:
        raise InputError(f"`{format_}` is not a format", advice=nearest(format_, FORMATS))
    (curve,) = case.curves
    report = replace(examine(case, DERIVATIVE_CHECKS), _inputs=tuple(_inputs(case)))
    if curve.derivative or not report.ok:
        return output.finish([report], lambda: terminal.join(terminal.findings(report.findings, output.width)))
    from .._render.derivation import derive

    derivation = derive(curve, unit_known)

    def page() -> str:
        from .._render import html

        return html.page([replace(report, title="A worked derivation")], blocks=derivation.blocks)

    document = FORMATS[format_](derivation.blocks)
    formulas = {"log_slope": derivation.log_slope, "slope": derivation.slope, "text": document}
    return output.finish([report], lambda: Text(document.rstrip()), page, derivation=formulas)


def _inputs(case: Case) -> Iterator[tuple[str, str]]:
    (curve,) = case.curves
    yield from ((part, formula.text) for part, formula in curve.parts.items())
    yield "Range", curve.show_range(*curve.range)
    yield "0 °C", f"{float(case.units.ice_point):.2f} K"
    if curve.derivative:
        yield "Tolerance", f"{100 * curve.tolerance:g} %"

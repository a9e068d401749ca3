"""The `latent` command."""

from functools import partial
from pathlib import Path

from .._errors import InputError, located
from .._fitting.analysis import Analysis
from .._fitting.saving import case_text
from .._present import latent
from .._units import TEMPERATURE
from .output import Output

_PICTURES = ("png", "svg", "pdf")


def run(result: Analysis, at: list[str], plot: Path | None, save: Path | None, output: Output) -> int:
    with located("--at"):
        shown = latent.present(result, [result.units.quantity(text, TEMPERATURE) for text in at])
    files = {}
    if plot and shown.results:
        files[plot] = _picture(shown, plot.suffix.lower().lstrip("."))
    if save and not result.withheld:
        if save in files:
            raise InputError(f"`{save}` is named for two outputs", advice="give each its own file.")
        files[save] = case_text(result).encode()
    page = partial(latent.page, shown)
    return output.finish([shown.report], lambda: latent.text(shown, output.width), page, files, **latent.data(shown))


def _picture(shown: latent.Presentation, kind: str) -> bytes:
    from .._present.fit_figure import fit_figure
    from .._render import plots

    if kind not in _PICTURES:
        raise InputError(f"cannot draw a plot as `.{kind}`", advice="end its name in .png, .svg or .pdf.")
    (estimate, values), *others = shown.results
    if others:
        raise InputError("a plot shows one curve", advice="choose it with --curve.")
    with plots.styled():
        return plots.save(fit_figure(estimate, values.T), kind)

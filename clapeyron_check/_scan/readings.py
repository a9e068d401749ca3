"""How a routine was read, in words."""

from collections.abc import Sequence

from .found import Found
from .stretches import Stretch

_WORDS = {
    "pressure": "p", "ln pressure": "ln p, with p", "log10 pressure": "log10 p, with p", "slope": "dp/dT",
    "latent heat": "L", "humidity slope": "dq/dT",
}  # fmt: skip


def reading(found: Found, stretches: Sequence[Stretch] = (), partner: Found | None = None) -> str:
    """`es: p in Pa, from t in °C; water: ice from -40 to 0 °C, ...`."""
    quantity, scale, unit, substance, *_ = found.reading
    variable = found.variable.spelling
    if not substance.cas and not partner:
        what = f"taken by its name for a {quantity}, of {variable}"
    elif quantity == "inverse":
        what = f"T in {scale.label}, of {variable} in {unit.label}"
    else:
        per = f" per {scale.label}" * ("slope" in quantity)
        value = f"d ln p/dT{per}" if quantity == "log slope" else f"{_WORDS[quantity]} in {unit.label}{per}"
        what = f"{value}, of {variable} in {scale.label}"
    name = found.title.removeprefix(found.routine.label.text).lstrip(": ")
    parts = [f"{name}: {what}" if name else what, *(f"with {each}" for each in found.assumed)]
    parts += [f"belongs to {partner.title}"] if partner else map(_of_stretch, stretches if substance.cas else ())
    return "; ".join(parts)


def _of_stretch(stretch: Stretch) -> str:
    assert stretch.range
    scale, substance = stretch.reading.scale, stretch.reading.substance
    name = "water" if stretch.is_water else substance.compound.name if substance.compound else substance.name
    state = "ice" if stretch.is_water and stretch.phase == "solid" else f"{stretch.phase} {name}"
    low, high = (scale.show(round(each, 6), 5) for each in stretch.range)
    formula = f", like {stretch.published.name}" if stretch.published else ""
    return f"{'a blend of ice and liquid' if stretch.is_blend else state} from {low} to {high}{formula}"

"""The slips that befall a printed number."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple


class Slip(NamedTuple):
    """A way to undo a slip. `cost` is about −log10 of how likely that very slip is."""

    digits: str
    cause: str
    cost: float


@lru_cache(maxsize=4096)
def slips(digits: str) -> tuple[Slip, ...]:
    """What an unsigned number such as `2.39309e-3` may have been before one slip, each value once, likeliest first."""
    found: dict[float, Slip] = {}
    for slip in sorted(_slips(digits), key=lambda slip: slip.cost):
        found.setdefault(float(slip.digits), slip)
    found.pop(float(digits), None)
    return tuple(slip for value, slip in found.items() if 1e-300 < value < 1e300)


def slip_between(printed: str, right: str) -> str:
    """The cause that would turn `right` into `printed`, if one slip does."""
    if float(printed) == -float(right):
        return "a wrong sign"
    same_sign = (float(printed) < 0) == (float(right) < 0)
    undone = slips(printed.lower().lstrip("+-")) if same_sign else ()
    return next((slip.cause for slip in undone if float(slip.digits) == abs(float(right))), "")


def _slips(digits: str) -> Iterator[Slip]:
    mantissa, mark, exponent = digits.partition("e")
    for changed, cause, cost in _digit_slips(mantissa):
        if changed.strip("."):
            changed = changed.lstrip("0")
            yield Slip(("0" + changed if changed[:1] in ("", ".") else changed) + mark + exponent, cause, cost)
    power = int(exponent or 0)
    if exponent:
        yield Slip(f"{mantissa}e{-power}", "the sign of the power of ten", 1.3)
        yield Slip(mantissa, "a stray power of ten", 2.2)
    for shift in (*range(-20, 0), *range(1, 13)):
        if exponent:
            yield Slip(f"{mantissa}e{power + shift}", "a wrong power of ten", 1.5 + 0.1 * min(abs(shift), 8))
        elif abs(shift) < 7:
            yield Slip(f"{Decimal(mantissa).scaleb(shift):f}", "a misplaced decimal point", 1.5 + 0.1 * abs(shift))
        else:
            yield Slip(f"{mantissa}e{shift}", "a lost power of ten", 2.6)


def _digit_slips(text: str) -> Iterator[tuple[str, str, float]]:
    for i, old in enumerate(text):
        before, after = text[:i], text[i + 1 :]
        if old.isdigit():
            yield before + after, "a stray digit", 1.7 if old == after[:1] else 1.9
            yield from ((before + new + after, "a wrong digit", 2.3 if len(text) > 1 else 1.8) for new in "0123456789")
        if after and (old + after[0]).isdigit():
            yield before + after[0] + old + after[1:], "two digits transposed", 1.8
        elif old.isdigit() and after[:1] == "." and after[1:]:
            yield f"{before}{after[1]}.{old}{after[2:]}", "two digits transposed", 2.2
    for i in range(len(text) + 1):
        for new in "0123456789":
            yield text[:i] + new + text[i:], "a dropped digit", 2.2 if new in text[max(i - 1, 0) : i + 1] else 2.6

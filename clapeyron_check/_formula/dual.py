"""Arrays that carry their own derivative, so that a slope costs one pass and no algebra."""

from __future__ import annotations

from typing import Any


class Dual:
    """A value and its derivative with respect to one variable. The other operand may be a constant."""

    __slots__ = ("slope", "value")
    __array_ufunc__ = None  # makes `array * dual` come here

    def __init__(self, value: Any, slope: Any) -> None:
        self.value = value
        self.slope = slope

    def __neg__(self) -> Dual:
        return Dual(-self.value, -self.slope)

    def __add__(self, other: Any) -> Dual:
        if isinstance(other, Dual):
            return Dual(self.value + other.value, self.slope + other.slope)
        return Dual(self.value + other, self.slope)

    def __mul__(self, other: Any) -> Dual:
        if isinstance(other, Dual):
            return Dual(self.value * other.value, self.slope * other.value + self.value * other.slope)
        return Dual(self.value * other, self.slope * other)

    def __rtruediv__(self, other: Any) -> Dual:
        value = other / self.value
        return Dual(value, -value * self.slope / self.value)

    __radd__ = __add__
    __rmul__ = __mul__


def value_of(x: Any) -> Any:
    return x.value if isinstance(x, Dual) else x


def slope_of(x: Any) -> Any:
    return x.slope if isinstance(x, Dual) else 0.0

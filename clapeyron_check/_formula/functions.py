"""The functions of the language.

Adding one is one row here, and a case in `Enclosure` if it turns or changes its bend anywhere but at zero.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

LN10 = float(np.log(10))


class Function(NamedTuple):
    numeric: Callable[[Any], Any]
    derivative: Callable[[Any, Any], Any]  # from the argument x and the value y
    sympy_name: str  # empty for a logarithm with a `base`
    inverse: str = ""
    base: int = 0
    smooth: bool = True  # also where its argument is zero


FUNCTIONS = {
    "ln": Function(np.log, lambda x, y: 1 / x, "log", inverse="exp", smooth=False),
    "log10": Function(np.log10, lambda x, y: 1 / (x * LN10), "", base=10, smooth=False),
    "log2": Function(np.log2, lambda x, y: 1 / (x * np.log(2)), "", base=2, smooth=False),
    "exp": Function(np.exp, lambda x, y: y, "exp", inverse="ln"),
    "sqrt": Function(np.sqrt, lambda x, y: 0.5 / y, "sqrt", smooth=False),
    "abs": Function(np.abs, lambda x, y: np.sign(x), "Abs", smooth=False),
    "sinh": Function(np.sinh, lambda x, y: np.cosh(x), "sinh"),
    "cosh": Function(np.cosh, lambda x, y: np.sinh(x), "cosh"),
    "tanh": Function(np.tanh, lambda x, y: 1 - y * y, "tanh"),
    "sech": Function(lambda x: 1 / np.cosh(x), lambda x, y: -y * np.tanh(x), "sech"),
    "sin": Function(np.sin, lambda x, y: np.cos(x), "sin"),
    "cos": Function(np.cos, lambda x, y: -np.sin(x), "cos"),
    "tan": Function(np.tan, lambda x, y: 1 + y * y, "tan"),
    "atan": Function(np.arctan, lambda x, y: 1 / (1 + x * x), "atan", inverse="tan"),
}
SPELLINGS = {name: name for name in FUNCTIONS} | {"lg": "log10", "loge": "ln", "arctan": "atan", "log": "log"}
# As Fortran, C and NumPy spell them.
SPELLINGS |= {"alog": "ln", "dlog": "ln", "logf": "ln", "alog10": "log10", "dlog10": "log10", "log10f": "log10"}
SPELLINGS |= {
    "dexp": "exp",
    "expf": "exp",
    "dsqrt": "sqrt",
    "sqrtf": "sqrt",
    "dabs": "abs",
    "fabs": "abs",
    "dtanh": "tanh",
}
BINARY = {"min": "min", "max": "max", "pow": "pow"}
BINARY |= dict.fromkeys(("minimum", "fmin", "amin1", "dmin1"), "min") | {"power": "pow", "powf": "pow"}
BINARY |= dict.fromkeys(("maximum", "fmax", "amax1", "dmax1"), "max")
# A library's prefix, a Fortran kind or a call of pow shows a program. In all their languages, log is natural.
NATURAL_IN_PROGRAMS = re.compile(
    r"\b(?:np|numpy|[Mm]ath|std)(?:\.|::)|[\d.]_(?:r8|wp|dp|rk|8)\b|\bpowf?\(|\blog10\(.*\*\*"
)
LOGARITHMS = ("ln", "log10", "log2")

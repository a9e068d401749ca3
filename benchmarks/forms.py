"""Equations of twelve forms, each with a correct derivative, and a reader of such text that is not the product's."""

from typing import NamedTuple

import numpy as np
import sympy


class Form(NamedTuple):
    name: str
    pressure: str  # the right side of p = ...
    equation: str
    derivative: str
    range: tuple[float, float]


def _form(name, left, right, derivative, low, high):
    pressure = {"p": right, "ln(p)": f"exp({right})", "log10(p)": f"10^({right})"}[left]
    return Form(name, pressure, f"{left} = {right}", derivative, (low, high))


_X = "(1 - T/647.096)"
_Y = "(T^2 - 69700)"
FORMS = [
    _form(
        "Antoine", "log10(p)", "8.07131 - 1730.63/(t + 233.426)",
        "dp/dT = ln(10)*p*1730.63/(t + 233.426)^2", 274, 373,
    ),
    _form("Magnus", "p", "6.1094*exp(17.625*t/(t + 243.04))", "dp/dT = p*17.625*243.04/(t + 243.04)^2", 233, 323),
    _form(
        "Rankine-Kirchhoff", "ln(p)", "9.550426 - 5723.265/T + 3.53068*ln(T) - 0.00728332*T",
        "dp/dT = p*(5723.265/T^2 + 3.53068/T - 0.00728332)", 150, 273,
    ),
    _form(
        "Riedel", "ln(p)", "73.649 - 7258.2/T - 7.3037*ln(T) + 4.1653e-6*T^2",
        "dlnp/dT = 7258.2/T^2 - 7.3037/T + 2*4.1653e-6*T", 274, 640,
    ),
    _form(
        "Wagner", "ln(p)", f"16.90946 + 647.096/T*(-7.76451*{_X} + 1.45838*{_X}^1.5 - 2.7758*{_X}^3 - 1.23303*{_X}^6)",
        f"dp/dT = -p/T*(ln(p) - 16.90946 - 7.76451 + 1.5*1.45838*{_X}^0.5 - 3*2.7758*{_X}^2 - 6*1.23303*{_X}^5)",
        275, 640,
    ),
    _form(
        "Cox", "ln(p)", "(1 - 353.24/T)*exp(2.3566 - 7.212e-4*T + 6.13e-7*T^2)",
        "dlnp/dT = exp(2.3566 - 7.212e-4*T + 6.13e-7*T^2)*(353.24/T^2 + (1 - 353.24/T)*(-7.212e-4 + 1.226e-6*T))",
        280, 520,
    ),
    _form(
        "Clarke-Glew", "ln(p)", "(-8590/298.15 + 43990*(1/298.15 - 1/T) - 42.5*(298.15/T - 1 + ln(T/298.15)))/8.3145",
        "dlnp/dT = (43990 - 42.5*(T - 298.15))/(8.3145*T^2)", 273, 373,
    ),
    _form(
        "Hyland-Wexler", "ln(p)",
        "-5800.2206/T + 1.3914993 - 0.048640239*T + 4.1764768e-5*T^2 - 1.4452093e-8*T^3 + 6.5459673*ln(T)",
        "dlnp/dT = 5800.2206/T^2 - 0.048640239 + 8.3529536e-5*T - 4.3356279e-8*T^2 + 6.5459673/T", 273, 473,
    ),
    _form(
        "polynomial", "p", "6.1078 + 0.44365*t + 0.014289*t^2 + 2.6506e-4*t^3 + 3.0312e-6*t^4",
        "dp/dT = 0.44365 + 0.028578*t + 7.9518e-4*t^2 + 1.21248e-5*t^3", 268, 313,
    ),
    _form(
        "ammonia, 1920", "log10(p)", "30.256818 - 1914.9569/T - 8.4598324*log10(T) + 2.39309e-3*T + 2.955214e-6*T^2",
        "dp/dT = 2.30258*p/T*(1914.9569/T - 8.4598324*log10(e) + 2.39309e-3*T + 5.910428e-6*T^2)", 193, 343,
    ),
    _form(
        "nested exponential, 1933", "log10(p)", f"4.674193 - (855.352 - 1.131e-4*{_Y}*(10^(4.7e-10*{_Y}^2) - 1))/T",
        f"dlog10p/dT = (855.352 - 1.131e-4*{_Y}*(10^(4.7e-10*{_Y}^2) - 1))/T^2"
        f" + 2*1.131e-4*(10^(4.7e-10*{_Y}^2)*(4.605*4.7e-10*{_Y}^2 + 1) - 1)", 217, 304,
    ),
    _form(
        "power law", "p", "611.657*(T/273.16)^(-5.0506)*exp(6798.2*(1/273.16 - 1/T))",
        "dp/dT = p*(6798.2/T^2 - 5.0506/T)", 273, 320,
    ),
]  # fmt: skip

T = sympy.Symbol("T", positive=True)


def numeric(text, temperatures, p=None):
    """The right side of one of this folder's own formulas, by Python's arithmetic."""
    names = {"T": temperatures, "t": temperatures - 273.15, "p": p, "e": np.e}
    names |= {"ln": np.log, "log10": np.log10, "exp": np.exp}
    with np.errstate(all="ignore"):
        return eval(text.split("=")[-1].replace("^", "**"), names) + 0 * temperatures


def symbolic(text, p=None, rational=True):
    names = {"T": T, "t": T - sympy.Rational("273.15"), "p": p, "e": sympy.E, "log10": lambda x: sympy.log(x, 10)}
    return sympy.sympify(text.split("=")[-1], locals=names, rational=rational)

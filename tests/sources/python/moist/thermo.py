import functools

import numpy as np

from . import constants as c

MAGNUS = {
    "water": (6.1094, 17.625, 243.04),
    "ice": (6.1121, 22.587, 273.86),
}
IF97 = (
    1167.0521452767, -724213.16703206,
    -17.073846940092, 12020.82470247,
    -3232555.0322333, 14.91510861353,
    -4823.2657361591, 405113.40542057,
    -0.23855557567849, 650.17534844798,
)  # fmt: skip


def vectorized(function):
    return functools.wraps(function)(lambda x, *rest: function(np.asarray(x, dtype=float), *rest))


def latent_heat(temperature):
    return c.heat + c.capacity_change * (temperature - c.triple_point)


@vectorized
def saturation_vapor_pressure(temperature):
    power = c.capacity_change / c.r_vapor
    gap = c.heat / c.triple_point - latent_heat(temperature) / temperature
    return c.e_triple * (temperature / c.triple_point) ** power * np.exp(gap / c.r_vapor)


def magnus(t, over="water"):
    a, b, d = MAGNUS[over]
    return a * np.exp(b * t / (d + t))


def masked(T):
    T = np.atleast_1d(T)
    out = np.empty_like(T)
    cold = T < 273.16
    out[cold] = 10 ** (12.537 - 2663.5 / T[cold])
    out[~cold] = 611.2 * np.exp(17.67 * (T[~cold] - 273.15) / (T[~cold] - 29.65))
    return out


def boiling_pressure(T):
    if not 273.15 <= T <= 647.096:
        raise ValueError("no liquid")
    n = IF97
    x = T + n[8] / (T - n[9])
    a, b, d = x**2 + n[0] * x + n[1], np.polyval(n[2:5], x), sum(k * x ** (2 - i) for i, k in enumerate(n[5:8]))
    return (2 * d / (-b + (b**2 - 4 * a * d) ** 0.5)) ** 4


def boiling_temperature(p):
    n = IF97
    y = p**0.25
    e = y**2 + n[2] * y + n[5]
    f = n[0] * y**2 + n[3] * y + n[6]
    g = n[1] * y**2 + n[4] * y + n[7]
    d = 2 * g / (-f - (f**2 - 4 * e * g) ** 0.5)
    return (n[9] + d - ((n[9] + d) ** 2 - 4 * (n[8] + n[9] * d)) ** 0.5) / 2

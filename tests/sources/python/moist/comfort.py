import math

SYSTEM = None


def use(system):
    global SYSTEM
    SYSTEM = system


def in_inch_pounds():
    if SYSTEM not in ("IP", "SI"):
        raise ValueError("choose the units first")
    return SYSTEM == "IP"


def sat_vap_pres(dry_bulb):
    if in_inch_pounds():
        if dry_bulb < 32 or dry_bulb > 392:
            raise ValueError("out of range")
        T = dry_bulb + 459.67
        ln_p = (
            -1.0440397e4 / T - 1.1294650e1 - 2.7022355e-2 * T
            + 1.2890360e-5 * T**2 - 2.4780681e-9 * math.pow(T, 3)
            + 6.5459673 * math.log(T)
        )  # fmt: skip
    else:
        ln_p = math.log(610.78) + 17.27 * dry_bulb / (dry_bulb + 237.3)
    return math.exp(ln_p)


def d_ln_pws(dry_bulb):
    if not in_inch_pounds():
        return 17.27 * 237.3 / (dry_bulb + 237.3) ** 2
    T = dry_bulb + 459.67
    return (
        1.0440397e4 / T**2 - 2.7022355e-2
        + 2 * 1.2890360e-5 * T - 3 * 2.4780681e-9 * math.pow(T, 2)
        + 6.5459673 / T
    )  # fmt: skip

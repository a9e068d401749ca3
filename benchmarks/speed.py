"""Speed and memory, beside the peers, in one run. `speed.py curves verdicts commands scaling` runs all four parts."""

import signal
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import chemicals.vectorized
import numpy as np
import sympy
import thermo
from forms import FORMS, T, symbolic

import clapeyron_check as cc

WATER = {"Tc": 647.35, "Pc": 22122300.0, "a": -7.76451, "b": 1.45838, "c": -2.7758, "d": -1.23303}  # McGarry's
WAGNER = "ln(p/Pc) = Tc/T*(a*x + b*x^1.5 + c*x^3 + d*x^6)"
GO_BETWEEN = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
print(status, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
PATIENCE = 30  # seconds, for `sympy.simplify`


def seconds(function, calls=1, repeat=7):
    function()
    return min(timeit.repeat(function, number=calls, repeat=repeat)) / calls


def numpy_pressure(T, Tc, Pc, a, b, c, d):
    x = 1 - T / Tc
    return Pc * np.exp(Tc / T * (a * x + b * x**1.5 + c * x**3 + d * x**6))


def numpy_slope(T, Tc, Pc, a, b, c, d):
    x = 1 - T / Tc
    ln_pr = Tc / T * (a * x + b * x**1.5 + c * x**3 + d * x**6)
    return -Pc * np.exp(ln_pr) / T * (ln_pr + a + 1.5 * b * x**0.5 + 3 * c * x**2 + 6 * d * x**5)


def compare(label, ours, **peers):
    ratios = ", ".join(f"{theirs / ours:.1f} times as fast as {name}" for name, theirs in peers.items())
    print(f"{label}: {1e9 * ours:.0f} ns a point; {ratios}")


def curves():
    curve = cc.Curve(WAGNER, where={**WATER, "x": "1 - T/Tc"}, units={"p": "Pa"}, range=(275, WATER["Tc"]))
    peer = thermo.VaporPressure(CASRN="7732-18-5")
    peer.method = "WAGNER_MCGARRY"
    T, constants = np.linspace(275, WATER["Tc"], 10**6), WATER.values()
    for ours, theirs, plain in (
        (curve.pressure, chemicals.vectorized.Wagner_original, numpy_pressure),
        (curve.slope, chemicals.vectorized.dWagner_original_dT, numpy_slope),
    ):
        np.testing.assert_allclose(ours(T[:-1:1000]), theirs(T[:-1:1000], *constants), rtol=1e-11)
        compare(
            f"Curve.{ours.__name__}, a million points",
            seconds(lambda f=ours: f(T)) / T.size,
            chemicals=seconds(lambda f=theirs: f(T, *constants), repeat=2) / T.size,
            numpy=seconds(lambda f=plain: f(T, *constants)) / T.size,
        )
    p = curve.pressure(T)
    few = p[500::1000].tolist()
    theirs = seconds(lambda: [peer.solve_property(x) for x in few], repeat=3) / len(few)
    compare("Curve.temperature, a million points", seconds(lambda: curve.temperature(p)) / T.size, thermo=theirs)
    print(f"  its largest relative error, both ends included: {np.abs(curve.temperature(p) / T - 1).max():.1e}")
    # thermo remembers its last temperature, so each call gets another.
    for name, ours, theirs, arguments in (
        ("pressure", curve.pressure, peer, T[:-1:1000].tolist()),
        ("slope", curve.slope, peer.T_dependent_property_derivative, T[:-1:1000].tolist()),
        ("temperature", curve.temperature, peer.solve_property, few),
    ):
        own, other = (seconds(lambda f=f, xs=arguments: [f(x) for x in xs]) / len(arguments) for f in (ours, theirs))
        compare(f"Curve.{name}, one float", own, thermo=other)


def simplifies(form):
    """The usual way: is SymPy's derivative less the stated one zero, once simplified?"""

    def give_up(*_):
        raise TimeoutError

    p = symbolic(form.pressure, rational=False)
    stated = symbolic(form.derivative, p, rational=False)
    factor = {"dp": 1, "dlnp": 1 / p, "dlog10p": 1 / (p * sympy.log(10))}[form.derivative.partition("/")[0]]
    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(PATIENCE)
    try:
        return "zero" if sympy.simplify(factor * sympy.diff(p, T) - stated) == 0 else "not zero"
    except TimeoutError:
        return "gave up"
    finally:
        signal.alarm(0)


def timed(function, *arguments, **keywords):
    sympy.core.cache.clear_cache()
    start = time.perf_counter()
    return function(*arguments, **keywords), time.perf_counter() - start


def verdicts():
    cc.check_derivative("ln(p) = 1 - 2/T", "dlnp/dT = 2/T^2", range=(1, 2))  # so that no import is timed
    sympy.simplify(sympy.exp(T) / T - 1)
    totals = np.zeros(2)
    print("| Correct derivative of | verdict | ms | sympy.simplify | ms |")
    for form in FORMS:
        finding, ours = timed(cc.check_derivative, form.equation, form.derivative, range=form.range)
        answer, theirs = timed(simplifies, form)
        totals += ours, theirs
        print(f"| {form.name} | {finding.verdict} | {1000 * ours:.0f} | {answer} | {1000 * theirs:.0f} |")
    print(f"In all, {totals[1] / totals[0]:.1f} times as fast")


def command(label, *arguments):
    """Through a small go-between, since a child's peak memory starts at its parent's."""
    line = [sys.executable, "-c", GO_BETWEEN, sys.executable, "-m", "clapeyron_check", *arguments]
    status, elapsed, kilobytes = map(float, subprocess.check_output(line).split())
    if status not in (0, 1):
        raise RuntimeError(f"{label} was refused")
    print(f"{label}: {elapsed:.1f} s, {kilobytes / 1024:.0f} MB")


def commands():
    form, ends = FORMS[9], ("--range", "-80C", "70C")
    command("--help", "--help")
    command("derivative, right", "derivative", FORMS[0].equation, FORMS[0].derivative, "--range", "1C", "100C")
    command("derivative, wrong", "derivative", form.equation, form.derivative.replace("+ 2.39", "- 2.39"), *ends)
    terms = "".join(f" + {1.2345 + i / 1000:.4f}e-7*T^{0.5 + i / 500:.3f}" for i in range(188))
    longest = f"ln(p) = 20 - 3000/T{terms}", f"dlnp/dT = 4321.5/T^2{terms}"
    command(f"derivative, beyond repair, {len(longest[1]):,} characters", "derivative", *longest, *ends)
    with tempfile.TemporaryDirectory() as folder:
        command("papers", "papers", "--out", folder)
    command("audit chemicals", "audit", "chemicals")


def scaling():
    rng = np.random.default_rng(1933)
    rows = chemicals.vapor_pressure.Psat_data_Landolt_Antoine.rename_axis("CAS")
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "table.csv")
        for n in (10**4, 10**5, 10**6):
            T = rng.uniform(280, 370, n)
            p = numpy_pressure(T, *WATER.values()) * rng.normal(1, 0.002, n)
            np.savetxt(table, np.column_stack([T, p]), "%.7g", ",", header="T [K],p [Pa]", comments="")
            command(f"latent, {n:,} rows", "latent", table, "--substance", "water")
        for n in (8910, 89100):
            bank = rows.sample(n, replace=True, random_state=1933)
            bank["A"] += rng.normal(0, 1e-4, n)  # no two rows alike, so that no repair is reused
            bank.to_csv(table, float_format="%.7g")
            command(f"audit, {n:,} rows", "audit", table, "--form", "antoine-ln", "--unit", "Pa")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (curves, verdicts, commands, scaling)}
    for name in sys.argv[1:] or parts:
        parts[name]()

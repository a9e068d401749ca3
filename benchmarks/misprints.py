"""Plants misprints in correct formulas, and counts how many are caught and mended.

The misprints are made by regular expressions on the text, and their effect is measured with Python's own arithmetic,
so neither shares code with the search.
"""

import random
import re
import statistics
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import sympy
from forms import FORMS, T, numeric, symbolic

import clapeyron_check as cc

NUMBER = r"(?<![\w.])\d+\.?\d*(?:e-?\d+)?"
NEED_FLOATS = ("power law", "nested exponential, 1933")  # SymPy cannot hold 273.16^5.0506 exactly
LONG_NUMBER = r"(?<![\w.-])\d[\d.]+(?:e-?\d+)?"
TERM = r" [-+] (?:[^ ()]|\([^()]*\))+(?= [-+] |\)|$)"


def _digit(rng, text, change):
    mantissa, mark, exponent = text.partition("e")
    i = rng.choice([i for i, c in enumerate(mantissa) if c.isdigit()])
    return change(mantissa, i, str(rng.randrange(10))) + mark + exponent


def _move_point(rng, text):
    return f"{float(text) * 10 ** rng.choice([-2, -1, 1, 2]):.12f}".rstrip("0")


def _add_term(rng, text):
    return f"{text} + {rng.uniform(1, 9):.3f}e-{rng.randrange(2, 6)}{rng.choice(['', '*T'])}"


def _move_bracket(rng, text):
    i = rng.choice([m.start() for m in re.finditer(r"\)", text)])
    rest = text[:i] + text[i + 1 :]
    j = rng.choice([m.start() for m in re.finditer(r" [-+] |$", rest)])
    return rest[:j] + ")" + rest[j:]


KINDS = {
    "sign": (r" [-+] ", lambda rng, s: " + " if "-" in s else " - "),
    "digit changed": (NUMBER, lambda rng, s: _digit(rng, s, lambda m, i, d: m[:i] + d + m[i + 1 :])),
    "digit dropped": (LONG_NUMBER, lambda rng, s: _digit(rng, s, lambda m, i, d: m[:i] + m[i + 1 :])),
    "digit added": (NUMBER, lambda rng, s: _digit(rng, s, lambda m, i, d: m[:i] + d + m[i:])),
    "digits transposed": (r"\d\d(?<!log10)", lambda rng, s: s[::-1]),
    "decimal point": (r"(?<![\w.])\d+\.\d+", _move_point),
    "power of ten": (r"e-\d+", lambda rng, s: f"e{int(s[1:]) + rng.choice([-1, 1])}"),
    "exponent": (r"\^\d(?![.\d])", lambda rng, s: rng.choice(["", f"^{int(s[1]) + 1}", f"^{int(s[1]) - 1}"])),
    "missing factor": (r"[*/][Ttp](?![\w^])|ln\(10\)\*|(?<= )p\*|(?<= )\d\*", lambda rng, s: ""),
    "extra factor": (TERM + "|$", lambda rng, s: s + rng.choice(["*T", "/T", "*ln(10)"])),
    "missing term": (TERM, lambda rng, s: ""),
    "extra term": (TERM, _add_term),
    "moved bracket": (r"^.*\).*$", _move_bracket),
    "ln for log10": (r"ln\(|log10\(", lambda rng, s: "ln(" if "log" in s else "log10("),
    "degC for K": (r"\b[Tt]\b", lambda rng, s: s.swapcase()),
}  # fmt: skip


def plant(rng, text, kind):
    left, right = text.split(" = ")
    pattern, change = KINDS[kind]
    if not (places := list(re.finditer(pattern, right))):
        return None
    place = rng.choice(places)
    return f"{left} = {right[: place.start()]}{change(rng, place[0])}{right[place.end() :]}"


def effect(form, original, changed):
    """The largest relative change in the right side, or None if the text is no longer a formula."""
    temperatures = np.linspace(*form.range, 400)
    p = numeric(form.pressure, temperatures)
    try:
        with np.errstate(all="ignore"):
            ratio = numeric(changed, temperatures, p) / numeric(original, temperatures, p)
    except (SyntaxError, TypeError, NameError, ArithmeticError):
        return None
    return float(np.nan_to_num(np.abs(ratio - 1), nan=np.inf).max())


def misprints(seed, n, slips, part="derivative"):
    rng, seen = random.Random(seed), set()
    while len(seen) < n:
        form, kinds = rng.choice(FORMS), rng.choices(list(KINDS), k=slips)
        text = getattr(form, part)
        for kind in kinds:
            before, text = text, plant(rng, text, kind)
            # Each slip by itself has to move the slope beyond the default tolerance, or an equation by 3 %.
            if not text or (effect(form, before, text) or 0) < (1.05e-3 if part == "derivative" else 0.03):
                break
        else:
            if text not in seen and (effect(form, getattr(form, part), text) or 0) > 1.05e-3:
                seen.add(text)
                yield form, " + ".join(kinds), text


def outcome(form, part, run):
    start = time.perf_counter()
    try:
        finding = run()
    except cc.InputError:  # such as an exponent beyond the limit
        return "refused", 0.0
    seconds = time.perf_counter() - start
    if finding is None or finding.status != "fail":
        return "missed", seconds
    if not finding.repairs:
        return "no repair", seconds
    best = finding.repairs[0]
    left_same = best.text.split("=")[0] == getattr(form, part).split("=")[0]
    change = effect(form, getattr(form, part), best.text) if best.part == part and not best.also and left_same else None
    is_right = change is not None and change < (1e-6 if part == "derivative" else 1e-4)
    return "right" if is_right else "other repair", seconds


def try_derivative(job):
    form, _, text = job
    return outcome(form, "derivative", lambda: cc.check_derivative(form.equation, text, range=form.range))


def try_equation(job):
    """The evidence is a table of twelve pressures to five digits."""
    form, _, text = job
    temperatures = np.round(np.linspace(*form.range, 12))
    points = [
        [f"{x:g} K", f"{p:.4e} bar"] for x, p in zip(temperatures, numeric(form.pressure, temperatures), strict=True)
    ]
    unit = {"Wagner": "Pa", "Riedel": "Pa", "Hyland-Wexler": "Pa", "Rankine-Kirchhoff": "Pa", "power law": "Pa"}
    unit |= {"Antoine": "mmHg", "ammonia, 1920": "mmHg", "Magnus": "hPa", "polynomial": "hPa"}
    name = unit.get(form.name, "bar")
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder, "case.toml")
        case.write_text(
            f'[[curve]]\nname = "x"\nequation = "{text}"\nunits = {{ p = "{name}" }}\n'
            f'range = ["{form.range[0]} K", "{form.range[1]} K"]\n'
            f'table = {{ kind = "calculated", points = {str(points).replace("bar", name)} }}\n'
        )
        return outcome(form, "equation", lambda: cc.check(case).findings[0])


def rearrangements():
    for form in FORMS:
        p = symbolic(form.pressure, rational=form.name not in NEED_FLOATS)
        log_slope = sympy.diff(sympy.expand_log(sympy.log(p), force=True), T)
        for arrange in (sympy.expand_mul, sympy.together, sympy.factor_terms, lambda x: x):
            x = arrange(log_slope)
            for text in (
                f"dlnp/dT = {x}",
                f"dp/dT/p = {x}",
                f"T*dp/dt = p*({arrange(T * x)})",
                f"dlog10p/d(1/T) = {arrange(-T * T * x / sympy.log(10))}",
                f"dT/dp = 1/(p*({x}))",
            ):
                yield form, text
        yield form, f"dp/dT = {sympy.diff(symbolic(form.pressure, rational=False), T)}"
        yield form, f"dlnp/dT = {log_slope.evalf(17)}"


def try_rearranged(job):
    form, text = job
    return cc.check_derivative(form.equation, text, range=form.range, log="e").verdict


def report(title, jobs, results):
    tally, seconds = Counter(name for name, _ in results), sorted(s for _, s in results)
    print(f"\n{title}: {len(jobs)} in {len({job[0] for job in jobs})} forms: {dict(tally.most_common())}")
    print(f"  first repair right: {100 * tally['right'] / len(jobs):.1f} %")
    slow = seconds[len(seconds) * 95 // 100]
    print(f"  seconds: median {statistics.median(seconds):.2f}, 95th percentile {slow:.2f}, most {seconds[-1]:.1f}")
    if "--verbose" in sys.argv:
        for (form, kind, text), (name, time_taken) in zip(jobs, results, strict=True):
            if name != "right" or time_taken > 5:
                print(f"    {name} | {time_taken:.1f} s | {form.name} | {kind} | {text}")


def main():
    seed = int(next((x for x in sys.argv[1:] if x.isdigit()), 1933))
    with ProcessPoolExecutor() as pool:
        for title, jobs, attempt in [
            ("One slip in a derivative", list(misprints(seed, 1200, 1)), try_derivative),
            ("Two slips in a derivative", list(misprints(seed + 1, 200, 2)), try_derivative),
            ("One slip in an equation, against its table", list(misprints(seed + 2, 200, 1, "equation")), try_equation),
        ]:
            report(title, jobs, list(pool.map(attempt, jobs, chunksize=5)))
        print("\nCorrect derivatives, rearranged:", dict(Counter(pool.map(try_rearranged, list(rearrangements())))))


if __name__ == "__main__":
    main()

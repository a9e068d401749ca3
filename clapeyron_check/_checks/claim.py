"""Does a figure that the source states follow from its own equations?"""

from __future__ import annotations

import math
from collections.abc import Iterator

from .._findings import Finding, Status
from .._model.case import Case, Claim

_NEAR_MISS = 3  # times the allowance


def check(case: Case) -> Iterator[Finding]:
    return map(_judge, case.claims)


def _judge(claim: Claim) -> Finding:
    value, stated, unit = claim.compute(), claim.stated.value, claim.stated.unit
    if not math.isfinite(value):
        return Finding("claim", claim.subject, "skipped", f"{claim.text}: the equations give no value for this.")
    miss = max(abs(value) - stated, 0) if claim.is_bound else abs(value - stated)
    ratio = miss / claim.within * (1 - 1e-9)
    status: Status = "pass" if ratio <= 1 else "warn" if ratio <= _NEAR_MISS else "fail"
    places = max(0, round(-math.log10(claim.stated.resolution / unit.size)))
    figure = f"{'at most ' if claim.is_bound else ''}{unit.from_si(stated):.{places}f} {unit.label}"
    result = f"{unit.from_si(abs(value) if claim.is_bound else value):.{places + 1}f} {unit.label}"
    known = bool(claim.known) and status != "pass"
    return Finding(
        "claim", claim.subject, status, f"{claim.text}: stated {figure}, computed {result}.",
        known=known, deviation=stated / value - 1 if value and not claim.is_bound else None,
        notes=(claim.known,) if known else (),
    )  # fmt: skip

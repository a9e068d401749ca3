"""Check vapor-pressure equations for thermodynamic consistency, and estimate latent heats.

The names in `__all__` are the public interface. They load on first use, so that the command line starts at once.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from ._errors import InputError
    from ._public.checks import check, check_derivative, scan
    from ._public.curve import Curve, RangeWarning
    from ._public.findings import Finding, Repair, Report
    from ._public.fit import Fit, LatentHeat, fit

__all__ = [
    "Curve",
    "Finding",
    "Fit",
    "InputError",
    "LatentHeat",
    "RangeWarning",
    "Repair",
    "Report",
    "check",
    "check_derivative",
    "fit",
    "scan",
]

_HOMES = {
    "check": "_public.checks",
    "check_derivative": "_public.checks",
    "scan": "_public.checks",
    "fit": "_public.fit",
    "Fit": "_public.fit",
    "LatentHeat": "_public.fit",
    "Curve": "_public.curve",
    "RangeWarning": "_public.curve",
    "InputError": "_errors",
    "Finding": "_public.findings",
    "Repair": "_public.findings",
    "Report": "_public.findings",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__

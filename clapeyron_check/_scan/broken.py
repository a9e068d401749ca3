"""The reading of a routine that a slip has carried far from its curve: the one that some single change restores."""

from collections.abc import Collection, Iterator

import numpy as np

from .._formula.digits import slips
from .._formula.functions import LN10
from .._numerics.arrays import Array
from .._readers.source.terms import Constant, Operation, Symbol, Term, Values, is_a
from .behaviour import Curves, Function, Reading
from .hints import borrowed, mantissa

# Added to the distance of a changed function. Among thousands of digits, one brings most curves within a few per cent.
_OF_STRUCTURE, _TO_A_PUBLISHED_VALUE, _TO_ANY_VALUE = 0.01, 0.005, 0.03
_MOST_NODES, _MOST_CONSTANTS = 400, 40  # the work grows with the square of each


def restored(term: Term, variable: Symbol, curves: Curves, quantities: Collection[str]) -> Reading | None:
    readings = (curves.nearest(function, quantities, surcharge) for function, surcharge in _changed(term, variable))
    return min(readings, key=lambda reading: reading.distance, default=None)


def _changed(term: Term, variable: Symbol) -> Iterator[tuple[Function, Array | float]]:
    """Families of versions of a term, and what is added to the distance of each."""
    nodes, published = list(term.walk()), borrowed(term)
    constants = [each for each in nodes if isinstance(each, Constant) and each.place and each.value]
    if len([each for each in nodes if not is_a(each, "[]")]) > _MOST_NODES:
        return
    for place in list(dict.fromkeys(each.place for each in constants))[:_MOST_CONSTANTS]:
        copies = [each for each in constants if each.place == place]
        options = [slip.digits for slip in slips(copies[0].digits)]
        surcharges = np.array([_TO_A_PUBLISHED_VALUE if mantissa(x) in published else _TO_ANY_VALUE for x in options])
        column = np.array(options, dtype=float)[:, None]

        def with_digits(x: Array, given: dict[Term, Array] = dict.fromkeys(copies, column)) -> Array:  # noqa: B008
            return Values({variable: x, **given})(term)

        yield with_digits, surcharges

    def with_structure(x: Array) -> Array:
        plain = Values({variable: x})
        others = ((node, value) for node in nodes for value in _other_values(node, plain))
        return np.array([Values({variable: x, node: value})(term) + 0 * x for node, value in others] or [x * np.nan])

    yield with_structure, _OF_STRUCTURE


def _other_values(node: Term, value: Values) -> Iterator[Array]:
    """What an operation would give with another sign, operator or base."""
    if not isinstance(node, Operation) or node.symbol == "[]":
        return
    first, last = value(node.operands[0]), value(node.operands[-1])
    match node.symbol:
        case "+" | "-":
            yield from (first - last, first + last, last - first, -first - last)
        case "*" | "/":
            yield from (first * last, first / last, -value(node))
        case "negative":
            yield first
        case "ln" | "log10":
            yield from (value(node) * LN10, value(node) / LN10)
        case "exp":
            yield from (10**first, np.exp(-first))
        case "^":
            yield from (np.exp(last), last**first, first**last, first**-last)

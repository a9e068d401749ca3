"""What a routine gives: each of its results, in each of its variants, as a term of its inputs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from .constants import Constants
from .syntax import Namespace
from .terms import (
    FALSE,
    NO_VALUE,
    TRUE,
    Container,
    Operation,
    Symbol,
    Term,
    Text,
    Unknown,
    bare,
    is_a,
    is_test,
    rewritten,
)

_MOST_VARIANTS = 40  # libraries offer up to twenty formulas under one name, for two phases
_MOST_RESULTS = 12


@dataclass(frozen=True, eq=False)
class Output:
    """`name` is empty for the value that is returned. One that `is_local` stays within the routine.

    `settings` are the conditions under which this variant is taken, in the source's words.
    """

    routine: Namespace
    name: str
    term: Term
    is_local: bool = False
    is_sole: bool = False  # the routine's only result
    settings: tuple[str, ...] = ()

    @property
    def names(self) -> list[str]:
        """Those that may say what it is."""
        return [self.name, *[self.routine.label.text] * self.is_sole]


def outputs(routine: Namespace, constants: Constants) -> list[Output]:
    """Its results and then its other variables, with all variants still in one term. Raises `TooLong`."""
    body = routine.body
    arguments: dict[str, Term] = {
        each.target.name: Symbol(each.target.name, routine, True, None, each.target.place, each.type == "integer")
        for each in body.parameters
    }
    passed_out = {each.target.name: each.target.place.text for each in body.parameters if each.is_reference}
    found = []
    for key, term in constants.interpreter(routine).outcome(arguments).items():
        is_local = key != body.result and key not in passed_out
        name = "" if key == body.result else passed_out.get(key, key)
        if term is not arguments.get(key):
            found += [Output(routine, label, each, is_local) for label, each in _spread(name, term)]
    results = [each for each in found if not each.is_local and each.term.free]
    return [replace(each, is_sole=results == [each]) for each in sorted(found, key=lambda each: each.is_local)]


def _spread(name: str, term: Term) -> Iterator[tuple[str, Term]]:
    """A value, or each of several that are returned together."""
    if not isinstance(inner := bare(term), Container):
        yield name, term
    elif len(inner.entries) <= _MOST_RESULTS:
        yield from ((f"{name}[{key}]", each) for key, each in inner.entries.items())


def computed_from(term: Term) -> list[Term]:
    """The symbols and unknowns that a term computes with, as against those that it only tests."""
    return [each for each in term.walk(lambda x: bool(x.free) and not is_test(x)) if isinstance(each, Symbol | Unknown)]


class _Question(NamedTuple):
    """Whether a `subject` has a value; with no `value`, whether it holds."""

    subject: object
    value: object = None


def variants(output: Output) -> list[Output]:
    """The output under each setting of its switches: the tests that none of the numbers which it computes with decide."""
    term = without_guards(output.term, frozenset(each for each in output.term.free if isinstance(each, Unknown)))
    numbers = {x for each in computed_from(term) for x in each.free if isinstance(x, Symbol)}
    found, pending = [], [dict[_Question, bool]()]
    for _ in range(_MOST_VARIANTS):
        if pending:
            switches = _Switches(numbers, pending.pop())
            if (variant := rewritten(term, switches.decided)) is not NO_VALUE:
                found.append(replace(output, term=variant, settings=switches.settings))
            pending += switches.alternatives
    return found


def without_guards(term: Term, unknown: frozenset[Term]) -> Term:
    """A term without the guards that depend on something `unknown`. They could only narrow its range."""

    def unguarded(each: Term) -> Term | None:
        if is_a(each, "?") and each.operands[0].free & unknown and NO_VALUE in each.operands:
            return next((x for x in each.operands[1:] if x is not NO_VALUE), None)
        return None

    return rewritten(term, unguarded) if unknown else term


class _Switches:
    """Answers each new question with yes, and keeps the `alternatives` in which it is no."""

    def __init__(self, numbers: set[Symbol], answers: dict[_Question, bool]) -> None:
        self.numbers, self.answers = numbers, answers
        self.alternatives: list[dict[_Question, bool]] = []
        self._words: dict[object, str] = {}

    @property
    def settings(self) -> tuple[str, ...]:
        return tuple(filter(None, self._words.values()))

    def decided(self, test: Term) -> Term | None:
        if not isinstance(test, Operation) or not is_test(test):
            return None
        if test.free & self.numbers and not any(isinstance(bare(each), Text) for each in test.operands):
            return None
        sides = sorted(test.operands, key=lambda each: not any(isinstance(x, Symbol) for x in each.free))
        is_equality = test.symbol in ("==", "!=")
        question = _Question(*map(_identity, sides)) if is_equality else _Question(_identity(test))
        if question not in self.answers:
            is_settled = is_equality and any(q.subject == question.subject and yes for q, yes in self.answers.items())
            self.alternatives += [] if is_settled else [{**self.answers, question: False}]
            self.answers[question] = not is_settled
        answer = self.answers[question]
        if answer or question.subject not in self._words:
            self._words[question.subject] = _in_words(test, sides, answer)
        return TRUE if answer != (test.symbol == "!=") else FALSE


def _identity(term: Term) -> object:
    """What is equal for terms that have the same value."""
    inner = bare(term)
    if isinstance(inner, Operation) and inner.value is None:
        return inner.symbol, *map(_identity, inner.operands)
    if isinstance(inner, Unknown) and inner.place:
        return inner.place.text if inner.reason.startswith("depends") else inner.place
    return inner.text if isinstance(inner, Text) else inner if inner.value is None else inner.value


def _in_words(test: Operation, sides: list[Term], answer: bool) -> str:
    def spelled(term: Term) -> str:
        inner = bare(term)
        if isinstance(inner, Text):
            return f'"{inner.text}"' if inner.text else "None"
        place = inner.place if isinstance(inner, Symbol) else term.place
        return place.text if place else f"{term.value or 0:g}"

    if any(isinstance(each, Unknown) for each in sides[0].free):
        return ""
    if test.symbol in ("==", "!="):
        return f"{spelled(sides[0])} {'==' if answer else '!='} {spelled(sides[1])}"
    text = spelled(sides[0]) if test.symbol == "true" else test.place.text if test.place else ""
    return " ".join(text.split()) if answer else f"not {' '.join(text.split())}"

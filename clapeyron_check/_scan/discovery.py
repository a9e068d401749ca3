"""Which results of a routine are saturation quantities, and which look like one but cannot be read."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._readers.source.constants import Constants
from .._readers.source.expressions import TABLE
from .._readers.source.interpreter import MOST_LINES, TooLong, lines
from .._readers.source.outputs import Output, computed_from, outputs, variants, without_guards
from .._readers.source.syntax import Namespace
from .._readers.source.terms import NO_VALUE, Named, Symbol, Term, Unknown, is_a, number, rewritten, substituted
from .._readers.source.text import SourceFile
from .._substances.substance import Substance
from .._words import listing
from . import hints
from .behaviour import GIVES, TOTAL_PRESSURE, curves_of
from .found import Found, Unreadable
from .identification import NEAR, Clues, Identification, has_a_product, has_an_exponential
from .integers import as_meant

_MOST_SYMBOLS, _MOST_INPUTS = 40, 6  # a result that depends on more is no function of the temperature alone
_TOTAL_PRESSURES = (TOTAL_PRESSURE, TOTAL_PRESSURE / 100, TOTAL_PRESSURE / 1000)  # in Pa, hPa and kPa
_ICE_POINT, _TRIPLE_POINT = 273.15, 273.16
_PROBES = np.arange(150.5, 650, 5)  # variants that agree at all these temperatures are one
_OF_THE_AIR = ("pressure", "slope", "humidity", "humidity slope")  # what may depend on the total pressure


class _Settled(NamedTuple):
    """A term with the values of its symbols, but for one `variable` and those that are `missing`."""

    term: Term
    variable: Symbol
    missing: list[Symbol]
    assumed: tuple[str, ...]


class Finder:
    """`wanted` is a routine that the user says is one, and `substance` is for those that follow no known curve."""

    def __init__(self, constants: Constants, wanted: str | None, substance: Substance | None) -> None:
        self.constants, self.substance = constants, substance
        self._wanted = (wanted or "").lower().replace("::", ".").rpartition(".")[2]
        self.relatives: dict[SourceFile, frozenset[hints.Source]] = {}  # what has been found in each file
        self.related: set[Namespace] = set()  # the routines that give a pressure, or mention one that does
        self._own = curves_of(substance) if substance else None

    def is_wanted(self, routine: Namespace) -> bool:
        return bool(self._wanted) and routine.name.lower() == self._wanted

    def learn(self, found: Sequence[Found], callers: Collection[Namespace]) -> set[SourceFile]:
        """The files of which more is now known, once some finds and their callers are noted."""
        before = dict(self.relatives)
        self.related |= {*callers, *(each.routine for each in found)}
        for each in (each for each in found if each.reading.distance < NEAR):
            file, source = each.routine.place.file, hints.Source(hints.mantissas(each.term), each.reading.substance.cas)
            self.relatives[file] = self.relatives.get(file, frozenset()) | {source}
        return {file for file, known in self.relatives.items() if known != before.get(file)}

    def examined(self, routine: Namespace) -> list[Found | Unreadable]:
        clues = self._clues([routine.label.text], routine)
        try:
            found = self._of_results(outputs(routine, self.constants)) if lines(routine) <= MOST_LINES else None
        except (TooLong, RecursionError):
            found = None
        if found is None:
            reason = f"is too long to follow (the limit is {MOST_LINES} lines, and some thousand steps)"
            return [Unreadable(routine, clues.quantity, reason, routine.label)] * clues.is_saturation
        if not found and self.is_wanted(routine):
            return [Unreadable(routine, clues.quantity, "gives no saturation formula of one variable", routine.label)]
        return _without_repeats(found)

    def _clues(self, names: Sequence[str], routine: Namespace, is_local: bool = False) -> Clues:
        relatives, is_wanted = (
            self.relatives.get(routine.place.file, frozenset()),
            self.is_wanted(routine) and not is_local,
        )
        quantity = hints.suggested(*names, is_related=routine in self.related)
        is_saturation = GIVES.get(quantity) in ("pressure", "slope") and hints.is_about_saturation(*names)
        return Clues(
            quantity or "pressure" * is_wanted,
            is_saturation or is_wanted,
            hints.speaks_of_vapor(routine),
            hints.speaks_of_water(routine),
            relatives,
        )

    def _of_results(self, results: Sequence[Output]) -> list[Found | Unreadable]:
        """What a routine passes out; and unless a pressure is among that, what it has in variables of its own."""
        every = (each for output in results if not output.is_local for each in self._of_output(output))
        # One among many results that only passes on another routine's formula is that routine's.
        found = [
            x for x in every if isinstance(x, Unreadable) or x.output.is_sole or not (x.is_pressure and x.is_wrapper)
        ]
        given = {GIVES[each.quantity] for each in found if isinstance(each, Found)}
        local = self._of_locals([each for each in results if each.is_local]) if "pressure" not in given else []
        return [*found, *(each for each in local if GIVES[each.quantity] not in given)]

    def _of_locals(self, results: Sequence[Output]) -> list[Found]:
        """The variables that are a pressure or its slope, by a formula that stands in their own routine."""
        found: dict[object, Found] = {}
        for output in (each for each in results if _is_computed_here(each)):
            for each in list(self._of_output(output)) or self._of_output(_from_its_temperature(output)):
                is_known = isinstance(each, Found) and each.reading.substance.cas and not each.is_wrapper
                if isinstance(each, Found) and is_known and GIVES[each.quantity] in ("pressure", "slope"):
                    found.setdefault((GIVES[each.quantity], frozenset(each.constants)), each)
        # One that only multiplies another adds nothing to it.
        own = list(found.values())
        return [x for x in own if not any(y.quantity == x.quantity and y.constants < x.constants for y in own)]

    def _of_output(self, output: Output) -> Iterator[Found | Unreadable]:
        clues = self._clues(output.names, output.routine, output.is_local)
        if not 0 < len(output.term.free) <= _MOST_SYMBOLS:
            return
        if not clues.quantity and not _may_be_a_formula(output.term):
            return
        for variant in variants(output):
            numbers = computed_from(variant.term)
            unknowns = [each for each in (*numbers, *variant.term.walk()) if isinstance(each, Unknown)]
            if unknowns and clues.is_saturation and not output.is_local:
                first = next((each for each in unknowns if each.reason.startswith(TABLE)), unknowns[0])
                yield Unreadable(output.routine, clues.quantity, first.reason, first.place or output.routine.label)
            elif not unknowns:
                yield from self._of_variant(variant, [each for each in numbers if isinstance(each, Symbol)], clues)

    def _of_variant(self, output: Output, symbols: Sequence[Symbol], clues: Clues) -> Iterator[Found | Unreadable]:
        """Tries each argument as the variable, the likeliest first."""
        inputs = [each for each in symbols if each.is_argument and "." not in each.name and each.element is None]
        inputs.sort(key=lambda each: (not hints.is_temperature(each.name), hints.is_total_pressure(each.name)))
        asks_callers = bool(clues.quantity or hints.borrowed(output.term, clues.relatives))
        if len(inputs) > (_MOST_INPUTS if asks_callers else 2):
            return
        tried = []
        for variable in inputs or self._sole_open(symbols):
            if output.is_local and not hints.is_temperature(variable.name):
                clues = clues._replace(quantity="")  # its name is no ground to think it broken
            tried.append(settled := self._settled(output.term, variable, asks_callers))
            if found := list(self._readings(output, settled, clues)):
                yield min(found, key=lambda each: round(each.reading.distance, 3))
                return
        if tried and not output.is_local and all(each.missing for each in tried):
            yield from self._lacking(output, tried[0], clues)

    def _sole_open(self, symbols: Sequence[Symbol]) -> list[Symbol]:
        """The symbol that has no value, if only one has none."""
        found: list[Symbol] = []
        for symbol in sorted(symbols, key=lambda each: not hints.is_temperature(each.name)):
            found += [] if self.constants.value(symbol) else [symbol]
            if found[1:] or (found and self.constants.interpreter(symbol.namespace).is_foreign(found[0])):
                return []
        return found

    def _settled(self, term: Term, variable: Symbol, asks_callers: bool) -> _Settled:
        others = [each for each in term.walk() if isinstance(each, Symbol) and each != variable]
        values = {
            x: value for x in others if (asks_callers or not x.is_argument) and (value := self.constants.value(x))
        }
        term = rewritten(term, lambda each: values.get(each) if isinstance(each, Symbol) else None)
        term = without_guards(term, frozenset(others) - values.keys())
        assumed = tuple(f"{x.spelling} = {value.value:g}" for x, value in values.items() if x.is_argument)
        return _Settled(term, variable, [each for each in others if each in term.free], assumed)

    def _readings(self, output: Output, settled: _Settled, clues: Clues) -> Iterator[Found]:
        """What it is under each usual value of an argument that is left, and by either kind of arithmetic."""
        for term, assumed in _with_usual_arguments(settled):
            for meant in dict.fromkeys([as_meant(term), term]):
                if meant.free != {settled.variable}:
                    continue
                identification = Identification(meant, settled.variable, clues, self.substance, self._own)
                reading, truncated = identification.reading(), None if meant is term else term
                if reading and not (settled.missing and reading.quantity not in _OF_THE_AIR):
                    slip = identification.slip if identification.is_restored else None
                    yield Found(output, meant, settled.variable, reading, assumed, truncated, slip)

    def _lacking(self, output: Output, settled: _Settled, clues: Clues) -> Iterator[Unreadable]:
        """A routine that wants constants, if its names, its comments or its values with a likely one suggest it."""
        routine, (term, variable, missing, _) = output.routine, settled
        constants = [each for each in missing if not (each.is_argument and hints.is_total_pressure(each.name))]
        names = list(dict.fromkeys(each.spelling for each in constants))
        quantity, value = clues.quantity * clues.is_saturation, "..."
        is_formula = has_an_exponential(term) or (clues.is_saturation and has_a_product(term))
        trial = _given(term, constants, _ICE_POINT) if len(names) == 1 else term
        if trial.free == {variable} and (reading := Identification(trial, variable, Clues()).reading()):
            quantity, value = reading.quantity * (GIVES[reading.quantity] != "other"), str(_ICE_POINT)
        elif not clues.quantity and not any(each.is_argument for each in missing):
            quantity = "pressure" * (is_formula and hints.is_described_as_saturation(routine))
        if quantity and names and (is_formula or value != "..."):
            reason = f"needs {listing([f'`{name}`' for name in names])}, for which the scanned files give no one value"
            wanted = tuple(f"{name}={value}" for name in names)
            yield Unreadable(routine, quantity, reason, constants[0].place or routine.label, wanted)


def _with_usual_arguments(settled: _Settled) -> list[tuple[Term, tuple[str, ...]]]:
    """The term with values for an argument that is the air's pressure or the freezing point, and those in words."""
    trials = [(settled.term, settled.assumed)]
    for symbol in settled.missing:
        values: Sequence[float] = ()
        if symbol.is_argument and hints.is_freezing_point(symbol.name):
            values = [_TRIPLE_POINT]
        elif (symbol.is_argument or not settled.variable.is_argument) and hints.is_total_pressure(symbol.name):
            values = _TOTAL_PRESSURES if len(trials) == 1 else ()
        trials = [
            (_given(x, [symbol], y), (*words, f"{symbol.spelling} = {y:g}")) for x, words in trials for y in values
        ]
    return trials


def _given(term: Term, symbols: Sequence[Symbol], value: float) -> Term:
    constant = Named(symbols[0].spelling, number(value), None)
    return rewritten(term, lambda each: constant if each in symbols else None)


def _may_be_a_formula(term: Term) -> bool:
    """Whether a term with no telling name is worth its variants: it has a product, and nothing unknown in it."""
    is_known = not any(isinstance(each, Unknown) for each in computed_from(term))
    return is_known and (has_a_product(term) or has_an_exponential(term))


def _from_its_temperature(output: Output) -> Output:
    """A variable as a function of a temperature that its routine computes from several others."""

    def is_computed(term: Term) -> bool:
        if not (isinstance(term, Named) and term.free and hints.is_temperature(term.name)):
            return False
        own = term.walk(lambda each: each is term or not isinstance(each, Named))
        sources = {x for x in own if x is not term and x.free and isinstance(x, Named | Symbol | Unknown)}
        return len(sources) > 1 or not all(
            isinstance(x, Named | Symbol) and hints.is_temperature(x.name) for x in sources
        )

    cuts = [each for each in output.term.walk(lambda x: bool(x.free) and not is_computed(x)) if is_computed(each)]
    if len(cuts) != 1 or not isinstance(cut := cuts[0], Named):
        return replace(output, term=NO_VALUE)
    symbol = Symbol(cut.name, output.routine, is_argument=True)
    return replace(output, term=substituted(output.term, cut, symbol))


def _is_computed_here(output: Output) -> bool:
    """Whether a variable has constants enough for a formula, and some of that stands in its routine."""
    steps = [each for each in output.term.walk() if each.free and is_a(each, "exp", "^", "+")]
    is_here = any(each.place and output.routine.place.holds(each.place) for each in steps)
    return is_here and bool(
        hints.suggested(output.name) in ("pressure", "slope") or hints.telling_constants(output.term)[1:]
    )


def _without_repeats(results: Sequence[Found | Unreadable]) -> list[Found | Unreadable]:
    """One of each set of variants that are the same formula, and one reason why others could not be read."""
    kept: dict[object, Found] = {}
    for each in (each for each in results if isinstance(each, Found)):
        values = each(each.reading.scale.from_si(_PROBES) if each.quantity != "inverse" else _PROBES).tobytes()
        twin = kept.setdefault(key := (each.output.name, frozenset(each.constants), values), each)
        shared = tuple(x for x in twin.output.settings if x in each.output.settings)
        kept[key] = _under(twin, shared or twin.output.settings[-1:])
    names = [each.output.name for each in kept.values()]
    unread = [each for each in results if isinstance(each, Unreadable)][:1]
    return [*(x if unread or names.count(x.output.name) > 1 else _under(x, ()) for x in kept.values()), *unread]


def _under(found: Found, settings: tuple[str, ...]) -> Found:
    return replace(found, output=replace(found.output, settings=settings))

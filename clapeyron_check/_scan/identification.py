"""Decides what a term of one variable is. The more its names and constants suggest, the farther off it may be."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Array
from .._readers.source.terms import Named, Symbol, Term, Values, is_a
from .._substances.substance import Substance
from . import hints
from .behaviour import GIVES, Curves, Reading, curves_of, other_fluids, water
from .broken import Restored, restored

# Distances from a known curve, in the logarithm.
_SURE = 0.012  # no other reading need be tried
NEAR = 0.05  # as near as the roughest formulas in use; but so is a leaf's respiration to water's curve in inHg
_LOOSE = 0.35  # for a routine whose name says what it is; most units are farther apart than this
_OTHER_FLUID, _OTHER_FLUID_IF_NAMED = 0.006, 0.02  # among a hundred fluids, one is often within a few per cent
# Many a function is near these by chance, and nearly any straight line is near the logarithms in some units.
_FLAT, _LOGARITHMS = ("log slope", "latent heat"), ("ln pressure", "log10 pressure")
_CHECKED = ("pressure", "slope", "log slope", "inverse")  # what a broken routine with no telling name may be
_OF_A_FORMULA = 2  # telling constants, at the least


class Clues(NamedTuple):
    """The `quantity` that a result's names suggest, and whether they say `is_saturation` or its text `has_vapor`."""

    quantity: str = ""
    is_saturation: bool = False
    has_vapor: bool = False
    has_water: bool = False
    relatives: frozenset[hints.Source] = frozenset()  # the sound routines that were found in its file


@dataclass(frozen=True)
class Identification:
    """`substance` is the one that the user names, and `own` are its curves."""

    term: Term
    variable: Symbol
    clues: Clues
    substance: Substance | None = None
    own: Curves | None = None

    def reading(self) -> Reading | None:
        nearest, has_constants = self._nearest, len(hints.telling_constants(self.term)) >= _OF_A_FORMULA
        if nearest.quantity in _FLAT and nearest.distance < NEAR and not (self._kinds or has_constants):
            return None
        if self.clues.quantity == "latent heat" and nearest.distance > NEAR and not has_constants:
            return None
        if nearest.distance < _SURE and (self._is_described or nearest.is_usual):
            return nearest
        if not (self._is_described or has_constants):
            return None
        return self._other_fluid() or (self.slip and self.slip.reading) or self._roughly() or self._by_name_alone()

    @property
    def is_restored(self) -> bool:
        """Whether its `reading` is that of a changed term."""
        return bool("slip" in vars(self) and self.slip)

    def _function(self, x: Array) -> Array:
        return Values({self.variable: x})(self.term)

    @cached_property
    def _curves(self) -> list[Curves]:
        """The likeliest first: the user's substance, that of a formula whose constants it has, and water."""
        theirs = self._source and curves_of(Substance.named(self._source.cas))
        return [each for each in (self.own, theirs, water()) if each and each.windows]

    @cached_property
    def _nearest(self) -> Reading:
        is_vouched = GIVES.get(self.clues.quantity) == "pressure" or self._is_borrowed
        kinds = [each for each in GIVES if is_vouched or each not in _LOGARITHMS]
        return min((each.nearest(self._function, kinds) for each in self._curves), key=lambda each: each.distance)

    @cached_property
    def _kinds(self) -> list[str]:
        """The quantities that its name allows; none if that suggests nothing that is checked."""
        hint = self.clues.quantity
        if GIVES.get(hint, "other") == "other":
            return [hint] * (hint == "humidity slope")
        return [each for each, gives in GIVES.items() if gives == GIVES[hint]]

    @cached_property
    def _source(self) -> hints.Source | None:
        return hints.borrowed(self.term, self.clues.relatives)

    @property
    def _is_borrowed(self) -> bool:
        """Whether it has a published formula's constants."""
        return bool(self._source and self._source.is_published)

    @property
    def _has_a_substance(self) -> bool:
        """Whether anything says whose curve it is. Some units bring most curves roughly near to water's."""
        return bool(self._source or self.clues.has_water or self.own)

    @property
    def _is_described(self) -> bool:
        return bool(self._kinds) or self._is_borrowed or self.clues.has_vapor

    @cached_property
    def _builds_on_a_pressure(self) -> bool:
        """Whether it uses a variable or a routine that is water's sound curve, so that it is no broken one itself."""
        if GIVES.get(self.clues.quantity, "pressure") not in ("pressure", "other") or self._kinds == ["humidity slope"]:
            return False
        parts = (each for each in self.term.walk() if isinstance(each, Named) and self.variable in each.free)
        return any(water().nearest(partial(self._part, each), ["pressure"]).distance < _SURE for each in parts)

    def _part(self, part: Term, x: Array) -> Array:
        """The values of a part, where the whole has any."""
        values = Values({self.variable: x})
        return np.where(np.isnan(values(self.term)), np.nan, values(part))

    def _other_fluid(self) -> Reading | None:
        if self._is_borrowed and self._nearest.distance < NEAR:
            return None
        fluid = other_fluids().nearest(self._function, ("pressure", "slope", "inverse"))
        limit = _OTHER_FLUID_IF_NAMED if fluid.quantity in self._kinds and not self._is_borrowed else _OTHER_FLUID
        is_users = self.own and self._nearest.distance < NEAR
        is_clear = fluid.distance < min(limit, self._nearest.distance / 2)
        return fluid if is_clear and not is_users and (self._is_described or fluid.quantity == "pressure") else None

    @cached_property
    def slip(self) -> Restored | None:
        """The one change that brings it nearer than it is in any reading, if there is ground to look for one."""
        is_suspect = (
            self._source
            and not self.clues.quantity
            and (self.variable.is_argument or hints.is_temperature(self.variable.name))
        )
        if self._nearest.distance < _SURE or not (self._kinds or is_suspect):
            return None
        kinds = [x for x in self._kinds or _CHECKED if GIVES[x] != "pressure" or not self._builds_on_a_pressure]
        found = restored(
            self.term, self.variable, self._curves[0], kinds, self._source.mantissas if self._source else ()
        )
        limit = min(self._nearest.distance, NEAR if self._kinds and self._has_a_substance else 2 * _SURE)
        if (
            found
            and self._nearest.distance < NEAR
            and self._nearest.is_usual
            and found.reading[:3] != self._nearest[:3]
        ):
            return None  # it is merely rough, and some digit happens to suit other units
        return found if found and found.reading.distance < limit else None

    def _roughly(self) -> Reading | None:
        if self._is_described and self._nearest.distance < NEAR:
            return self._nearest
        if not self._kinds or self._builds_on_a_pressure or not self._has_a_substance:
            return None
        loose = self._curves[0].nearest(self._function, self._kinds)
        is_claimed = self.clues.quantity == "pressure" and (self._is_borrowed or self._curves[0] is self.own)
        return loose if loose.distance < _LOOSE or (is_claimed and loose.quantity) else None

    def _by_name_alone(self) -> Reading | None:
        hint = self.clues.quantity
        if hint not in ("pressure", "slope", "humidity slope") or self._builds_on_a_pressure:
            return None
        is_formula = has_an_exponential(self.term) or (self.clues.is_saturation and has_a_product(self.term))
        return Reading(hint, substance=self.substance or Substance()) if is_formula else None


def has_an_exponential(term: Term) -> bool:
    """Whether a variable stands in an exponential, a power or a logarithm."""
    return any(each.free and is_a(each, "exp", "^", "ln", "log10") for each in term.walk())


def has_a_product(term: Term) -> bool:
    return any(each.free and is_a(each, "*", "/") for each in term.walk())

"""The values of expressions. `interpreter` adds the statements."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from . import library, quantities
from . import syntax as s
from .project import Meaning, Project, Variable
from .terms import (
    GROUPS,
    NO_VALUE,
    OPERATIONS,
    Constant,
    Container,
    Each,
    Named,
    Operation,
    Reference,
    Rounded,
    Symbol,
    Term,
    Text,
    Unknown,
    bare,
    choice,
    condition,
    is_a,
    is_condition,
    number,
    operation,
)
from .text import Place

TABLE = "looks its value up in a table"
_PRECEDENCE = {"+": 0, "-": 0, "*": 1, "/": 1}
_MOST_OPTIONS = 12  # a longer list that a variable indexes is a table, and no set of variants


class Expressions(ABC):
    """Evaluates within one namespace."""

    def __init__(self, namespace: s.Namespace, project: Project) -> None:
        self.namespace, self.project, self.rules = namespace, project, namespace.place.file.rules

    @abstractmethod
    def local(self, path: str) -> Term | None:
        """The present value of a variable that has been set here."""

    @abstractmethod
    def outer(self, meaning: Meaning, name: str, place: Place) -> Term:
        """The value of a name that has not."""

    @abstractmethod
    def called(self, routine: s.Namespace, call: s.Call, owner: Term | None) -> Term: ...

    @abstractmethod
    def comprehension(self, node: s.Comprehension) -> Term: ...

    @abstractmethod
    def spend(self) -> None:
        """Count one step against the limit."""

    def value(self, node: s.Expression) -> Term:
        self.spend()
        match node:
            case s.Name(place, name):
                return used(
                    self.local(name) or self.outer(self.project.meaning(name, self.namespace), name, place), place
                )
            case s.Literal(place, digits, is_integer):
                return Constant(digits, is_integer, place)
            case s.Operator():
                return self._operated(node)
            case s.Call():
                return self._call(node)
            case s.Member():
                return used(self.local(s.path(node)) or self._member(node), node.place)
            case s.Index(place, owner, indices):
                return self._indexed(self.value(owner), indices, place)
            case s.String(place, text):
                return Text(text, place)
            case s.Collection():
                return self._collection(node)
            case s.Comprehension():
                return self.comprehension(node)
            case s.Function(routine=routine):
                return Reference(routine)
        return Unknown(node.reason if isinstance(node, s.Opaque) else "takes a part of an array", node.place)

    def values(self, nodes: Sequence[s.Expression]) -> list[Term]:
        """Those of arguments, with any `*list` spread."""
        found: list[Term] = []
        for node in nodes:
            value, is_spread = self.value(node), isinstance(node, s.Operator) and node.symbol == "spread"
            found += inner.items if is_spread and isinstance(inner := bare(value), Container) else [value]
        return found

    def _operated(self, node: s.Operator) -> Term:
        symbol, place, operands = node.symbol, node.place, [self.value(each) for each in node.operands]
        if symbol in _PRECEDENCE:
            if symbol == "*" and (unit := quantities.quantity_in(operands[1])) and unit.is_unit:
                return quantities.quantity(operands[0], unit, place)
            return _combined(symbol, operands[0], operands[1], place, node.mark)
        if symbol in ("and", "or", "not", "?"):
            tested = 1 if symbol == "?" else len(operands)
            operands[:tested] = map(condition, operands[:tested])
        if symbol in ("&", "spread"):
            return operands[0]
        if symbol in OPERATIONS and operands:
            return used(operation(symbol, operands, place, node.mark), place, only_choices=True)
        if symbol in library.FUNCTIONS:
            return library.applied(symbol, operands, place)
        return Unknown(f"uses the operator `{symbol}`", place, *operands)

    def _collection(self, node: s.Collection) -> Term:
        items = self.values(node.items)
        if not node.keys:
            return Container.of(items, self.rules.first_index)
        keys = [key for each in node.keys if (key := as_key(self.value(each))) is not None]
        if len(keys) != len(items):
            return Unknown("has a dictionary whose keys are not plain", node.place)
        return Container(dict(zip(keys, items, strict=True)), is_list=False)

    def _member(self, node: s.Member) -> Term:
        if self._is_registry(node.owner):
            return quantities.unit(Text(node.name, None), node.place)
        return in_each_branch(self.value(node.owner), lambda owner: self._member_of(owner, node.name, node.place))

    def _member_of(self, owner: Term, name: str, place: Place) -> Term:
        match inner := bare(owner):
            case Reference(namespace=routine) if routine.is_routine:
                return inner  # what a decorator wrapped, such as `__wrapped__`
            case Reference(namespace=namespace):
                return self.outer(self.project.member(namespace, name) or Variable(None, name), name, place)
            case Container(entries=entries) if name in entries:
                return entries[name]
            case Symbol() if self.is_foreign(inner):
                return library.CONSTANTS.get(name) or Symbol(f"{inner.name}.{name}", inner.namespace, place=place)
        if name in quantities.MAGNITUDES and (quantities.quantity_in(owner) or not isinstance(inner, Symbol)):
            return quantities.magnitude(owner, place)
        if self.rules.assignment_declares and (
            name in library.ABOUT_STORAGE or name in ("values", "data", "magnitude")
        ):
            return library.applied(name if name != "magnitude" else "value", [owner], place)
        if isinstance(inner, Symbol):
            return replace(inner, name=f"{inner.name}.{name}", element=None, place=place, is_integer=False)
        # Any other object, such as one that a constructor made: its fields are sought by their names.
        return Symbol(f".{name}", self.namespace, place=place)

    def is_foreign(self, symbol: Symbol) -> bool:
        """Whether it is a module that was not scanned, or something in one."""
        meaning = self.project.meaning(symbol.name.partition(".")[0], symbol.namespace)
        return not symbol.is_argument and isinstance(meaning, Variable) and not meaning.namespace

    def _is_registry(self, node: s.Expression) -> bool:
        is_named_so = isinstance(node, s.Name) and node.name in quantities.REGISTRIES
        return is_named_so and self.rules.assignment_declares and not self.local(s.path(node))

    def selection(self, indices: Sequence[s.Expression]) -> tuple[Term | None, list[Term]]:
        """The mask among some indices, and the others but for those that take every element, or each in its turn."""
        values = [self.value(each) for each in indices if not isinstance(each, s.Slice)]
        masks = [each for each in values if is_condition(each)]
        return next(iter(masks), None), [x for x in values if x not in masks and bare(x) is not library.COUNTER]

    def _indexed(self, owner: Term, indices: Sequence[s.Expression], place: Place) -> Term:
        return used(in_each_branch(owner, lambda each: self._element(each, indices, place), Container), place)

    def _element(self, owner: Term, indices: Sequence[s.Expression], place: Place) -> Term:
        inner = bare(owner)
        if isinstance(inner, Container) and indices:
            first, *rest = indices
            entry = (
                self._slice(inner, first)
                if isinstance(first, s.Slice)
                else self._entry(inner, self.value(first), place)
            )
            return self._indexed(entry, rest, place) if rest else entry
        _, picks = self.selection(indices)
        if any(map(_is_rounded, picks)):
            return Unknown(TABLE + ", which is filled when the program runs", place, *picks)
        if isinstance(inner, Symbol) and len(picks) == len(indices) == 1 and (key := as_key(picks[0])) is not None:
            changed = {"name": f"{inner.name}.{key}"} if isinstance(key, str) else {"element": key}
            return replace(inner, place=place, **changed)
        if any(isinstance(each, s.Operator) and not is_condition(self.value(each)) for each in indices):  # a neighbour
            is_input = isinstance(inner, Symbol) and inner.is_argument
            if isinstance(inner, Symbol) and is_input:
                return replace(inner, name=place.text, place=place)
            return Unknown("uses another element of an array", place, owner)
        return owner

    def _slice(self, container: Container, node: s.Slice) -> Term:
        ends = [each and as_key(self.value(each)) for each in (node.start, node.stop, node.step)]
        given = [end for end, each in zip(ends, (node.start, node.stop, node.step), strict=True) if each]
        if not container.is_list or not all(isinstance(end, int) for end in given):
            return Unknown("takes a part of an array", node.place)
        first = int(min(container.entries, default=0))
        start, stop, step = (end if isinstance(end, int) else None for end in ends)
        start, stop = (None if end is None else end - first for end in (start, stop))
        return Container.of(container.items[start : stop : step or None], self.rules.first_index)

    def _entry(self, container: Container, index: Term, place: Place) -> Term:
        if (key := as_key(index)) is not None:
            if isinstance(key, int) and key < 0 and key not in container.entries and not self.rules.divides_whole:
                key += len(container.entries)
            return container.entries.get(key) or Unknown("reads an element that has no value", place)
        if len(container.entries) > _MOST_OPTIONS or any(isinstance(each, Unknown) for each in index.free):
            return Unknown(TABLE, place, index)
        entry = NO_VALUE
        for key, option in reversed(list(container.entries.items())):
            entry = choice(operation("==", [index, library.key_term(key)], place), option, entry)
        return entry

    def _call(self, call: s.Call) -> Term:
        function, name = call.function, s.last_name(call.function).rpartition("::")[2]
        if self._is_registry(function) and call.arguments:
            return quantities.unit(self.value(call.arguments[0]), call.place)
        if name in ("Quantity", "Q_") and len(call.arguments) == 2:
            magnitude, unit = map(self.value, call.arguments)
            return quantities.quantity(magnitude, unit, call.place)
        if isinstance(function, s.Member):
            return self._method(call, function)
        if not isinstance(function, s.Name) or self.local(function.name):
            return self._applied(self.value(function), call)
        meaning = self.project.meaning(function.name, self.namespace)
        is_own = isinstance(meaning, s.Namespace) and meaning.place.file is self.namespace.place.file
        name = meaning.name if isinstance(meaning, Variable) and not meaning.namespace else name
        is_variable = isinstance(meaning, Variable) and meaning.namespace and library.is_known(name)
        if library.is_known(name) and not is_own and not is_variable:
            return self._from_library(name, [], call)
        value = self.outer(meaning, function.name, function.place)
        if isinstance(bare(value), Symbol) or value is NO_VALUE or (isinstance(meaning, s.Namespace) and is_own):
            count = len(call.arguments) + len(call.keywords)
            value = Reference(found) if (found := self.project.routine(function.name, count, self.namespace)) else value
        return self._applied(value, call)

    def _method(self, call: s.Call, function: s.Member) -> Term:
        owner, name = self.value(function.owner), function.name
        inner, own_class = bare(owner), self.namespace.parent
        if isinstance(inner, Reference) and name not in library.FUNCTIONS:
            return self._applied(self.value(function), call)
        if isinstance(inner, Reference) or (isinstance(inner, Symbol) and self.is_foreign(inner)):
            return self._from_library(name, [], call)
        if isinstance(inner, Symbol) and inner.name in ("self", "cls") and own_class:
            found = self.project.member(own_class, name)
            if isinstance(found, s.Namespace) and found.is_routine:
                return self._applied(Reference(found), call, owner)
        if name in quantities.CONVERSIONS:
            return quantities.converted(name, [owner, *self.values(call.arguments)], call.place)
        if self.rules.passes_by_reference:  # an element of a component
            return self._indexed(self.value(function), call.arguments, call.place)
        if not library.is_known(name) and (found := self.project.routine(name, len(call.arguments), self.namespace)):
            return self._applied(Reference(found), call)
        return self._from_library(name, [owner], call)

    def _from_library(self, name: str, owners: list[Term], call: s.Call) -> Term:
        arguments = [*owners, *self.values(call.arguments)]
        if name == "clip" and call.keywords:
            ends = ({key[-3:]: self.value(each) for key, each in call.keywords.items()}.get(x) for x in ("min", "max"))
            arguments += [end or Text("", None) for end in ends][len(arguments) - 1 :]
        elif name not in ("real", "int") and name in library.FUNCTIONS:
            arguments += self.values([each for key, each in call.keywords.items() if key not in ("dtype", "axis")])
        if not library.is_known(name):
            return _not_scanned(name, call.place, arguments)
        return used(library.applied(name, arguments, call.place), call.place)

    def _applied(self, function: Term, call: s.Call, owner: Term | None = None) -> Term:
        def apply(each: Term) -> Term:
            inner = bare(each)
            if isinstance(inner, Reference) and inner.namespace.is_routine:
                result = self.called(inner.namespace, call, owner)
                return result if inner.namespace.kind == "macro" else used(result, call.place)
            if (
                isinstance(inner, Symbol)
                and self.is_foreign(inner)
                and library.is_known(name := inner.name.split(".")[-1])
            ):
                return self._from_library(name, [], call)
            if self.rules.has_global_names and self._is_array(inner, call):
                return self._indexed(each, call.arguments, call.place)
            return _not_scanned(call.function.place.text, call.place, self.values(call.arguments))

        return in_each_branch(function, apply, Reference)

    def _is_array(self, called: Term, call: s.Call) -> bool:
        """Whether what is written like a call takes an element: by what is called, or else by its arguments."""
        if not isinstance(called, Symbol) or called.is_argument:
            return called is not NO_VALUE
        meaning = self.project.meaning(called.name, called.namespace)
        is_variable = "." in called.name or (isinstance(meaning, Variable) and meaning.namespace is not None)
        _, picks = self.selection(call.arguments)
        are_indices = bool(call.arguments) and all(x.is_integer or _is_rounded(x) for x in picks)
        return self.rules.passes_by_reference and (is_variable or are_indices)


def _is_rounded(term: Term) -> bool:
    return any(isinstance(each, Rounded) for each in term.free)


def _not_scanned(name: str, place: Place, arguments: Sequence[Term]) -> Unknown:
    return Unknown(f"calls `{name}`, which is not among the scanned files", place, *arguments)


def used(term: Term, place: Place, only_choices: bool = False) -> Term:
    """A value as it stands at a place where it is named or called. A macro's text stays loose."""
    if isinstance(term, Loose):
        return term.operands[0]
    is_number = isinstance(term, Operation | Constant | Symbol | Unknown)
    return Operation("[]", [term], place) if is_number and not (only_choices and term.place == place) else term


class Loose(Operation):
    """What a macro stands for. No brackets are put around it."""

    def __init__(self, operand: Term) -> None:
        super().__init__("[]", [operand], None)


def _combined(symbol: str, left: Term, right: Term, place: Place | None, mark: Place | None) -> Term:
    """An operation on two operands. One that has no brackets and binds less tightly came from a macro, as text."""
    level = _PRECEDENCE[symbol]
    if isinstance(right, Operation) and _PRECEDENCE.get(right.symbol, 2) <= level:
        first, second = right.operands
        return _combined(right.symbol, _combined(symbol, left, first, None, mark), second, place, right.mark)
    if isinstance(left, Operation) and _PRECEDENCE.get(left.symbol, 2) < level:
        first, second = left.operands
        return operation(left.symbol, [first, _combined(symbol, second, right, None, mark)], place, left.mark)
    return operation(symbol, [left, right], place, mark)


def in_each_branch(term: Term, act: Callable[[Term], Term], kind: type[Term] = Term) -> Term:
    """What an action makes of a term, or of each of its branches if it chooses among terms of this `kind`."""
    inner = bare(term)
    if is_a(inner, "?") and _chooses_objects(inner, kind):
        test, *branches = inner.operands
        first, second = (each if each is NO_VALUE else in_each_branch(each, act, kind) for each in branches)
        return choice(test, first, second)
    return act(term)


def _chooses_objects(term: Term, kind: type[Term]) -> bool:
    leaves = term.walk(lambda each: is_a(each, "?", *GROUPS))
    return any(isinstance(each, kind) and isinstance(each, Container | Reference) for each in leaves)


def as_key(term: Term) -> int | str | None:
    """A text or a whole number, as the key of an entry."""
    if isinstance(inner := bare(term), Text):
        return inner.text
    return int(term.value) if term.value is not None and term.value % 1 == 0 else None


def named(name: str, value: Term, place: Place, kind: s.Type = "") -> Term:
    """A value as a variable of some type holds it."""
    inner = bare(value)
    if isinstance(inner, Container):
        entries: Mapping[int | str, Term] = inner.entries
        return Container({key: _as_type(each, kind, place) for key, each in entries.items()}, inner.is_list)
    if not isinstance(inner, Operation | Constant | Symbol) or isinstance(inner, Each):
        return inner
    value = _as_type(value, kind, place)
    if value.is_integer and value.value is not None and is_a(value, "+", "-"):  # a counter
        return number(value.value, True)
    return Named(name, value, place)


def _as_type(value: Term, kind: s.Type, place: Place) -> Term:
    if kind == "real" and value.is_integer:
        return operation("real", [value], value.place)
    is_real = not value.is_integer and not is_condition(value) and not is_a(bare(value), "?")
    return (
        operation("int", [value], place)
        if kind == "integer" and is_real and isinstance(value, Operation | Constant)
        else value
    )

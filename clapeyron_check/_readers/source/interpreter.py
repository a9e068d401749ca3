"""Follows a routine's statements, with its inputs as symbols.

Both sides of a condition are followed, and where they meet each variable becomes a choice between its two values.
`return`, `break`, `goto` and raising are all jumps, whose states wait to be met at their labels.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from . import library
from . import syntax as s
from .expressions import Expressions, Loose, as_key, in_each_branch, named
from .project import Meaning, Project, Variable
from .terms import (
    NO_VALUE,
    TRUE,
    Container,
    Each,
    Reference,
    Symbol,
    Term,
    Unknown,
    bare,
    choice,
    condition,
    operation,
)
from .text import Place

# Limits on the work for one routine. The longest saturation routines in use need a third of each.
MOST_LINES, _MOST_CALLED_LINES = 600, 250
_MOST_STEPS = 6000
_DEEPEST_CALL = 8
_STOPS = re.compile(
    r"(?i)abort|endrun|fatal|^(?:exit|stop|die|throw|panic|finish)|err(?:or)?(?:$|_?(?:msg|mesg|stop|handler))"
)
_ITERATES = "iterates, in a loop whose length is not fixed"
_UNSET = Unknown("uses a variable that has no value yet", None)


class TooLong(Exception):
    """A routine needs more work than its limits allow."""


class State(NamedTuple):
    """The variables' `values`, under the condition `path` that leads here."""

    path: Term
    values: dict[str, Term]


@dataclass
class Run:
    """What all the calls under one routine share. `given` has the user's values for names."""

    project: Project
    given: Mapping[str, Term]
    constants: dict[Variable, Term | None]
    steps: int = 0
    calls: list[Interpreter] = field(default_factory=list)


class Interpreter(Expressions):
    """One call of a routine. With no statement run, it evaluates expressions in any namespace."""

    def __init__(self, namespace: s.Namespace, run: Run) -> None:
        super().__init__(namespace, run.project)
        self.run = run
        self.state: State | None = State(TRUE, {})  # None where no path leads
        self._waiting: dict[str, list[tuple[State, Place]]] = defaultdict(list)
        self._host = next((each for each in reversed(run.calls) if each.namespace is namespace.parent), None)
        self._is_running = False
        self._sweeps = 0  # the loops over all elements that are under way

    def outcome(self, arguments: Mapping[str, Term]) -> dict[str, Term]:
        """Each variable's last value, or `NO_VALUE` where the routine raises."""
        if len(self.run.calls) == _DEEPEST_CALL:
            raise TooLong
        self.state, self._is_running = State(TRUE, dict(arguments)), True
        self.run.calls.append(self)
        try:
            self.block(self.namespace.body.statements)
        finally:
            self.run.calls.pop()
        self._meet(s.RETURN)
        values = self.state.values if self.state else dict.fromkeys([*arguments, self.namespace.body.result], NO_VALUE)
        for label, states in self._waiting.items():
            for state, place in states:
                lost = NO_VALUE if label == s.RAISE else Unknown("has a jump that is not followed", place)
                values = {k: x if x is arguments.get(k) else choice(state.path, lost, x) for k, x in values.items()}
        return values

    def spend(self) -> None:
        self.run.steps += 1
        if self.run.steps > _MOST_STEPS:
            raise TooLong

    def local(self, path: str) -> Term | None:
        own = self.state.values.get(path) if self.state else None
        return own or (self._host.local(path) if self._host and not self._owns(path) else None)

    def _owns(self, name: str) -> bool:
        return self.project.meaning(name, self.namespace) == Variable(self.namespace, name)

    def outer(self, meaning: Meaning, name: str, place: Place) -> Term:
        if isinstance(meaning, s.Namespace):
            return Reference(meaning)
        home = meaning.namespace if meaning else None
        if home is self.namespace and self._is_running and not self._constant(Variable(home, name)):
            return NO_VALUE
        if given := given_for(name, self.run.given, self.rules.ignores_case):
            return named(place.text, given, place)
        if meaning and home:
            return self._constant(meaning) or Symbol(meaning.name, home, place=place)
        is_foreign_constant = meaning or len(name) > 2  # `e` and `pi` are only a library's where they are imported
        known = library.CONSTANTS.get(meaning.name if meaning else name) if is_foreign_constant else None
        return known or Symbol(name, self.namespace, place=place)

    def _constant(self, variable: Variable) -> Term | None:
        """The value of a variable that keeps the one that it is declared with."""
        if variable not in self.run.constants:
            self.run.constants[variable] = None  # in case it is defined by itself
            home = variable.namespace
            if home and (value := _fixed_value(home, variable.name)):
                run = Run(self.project, self.run.given, self.run.constants)
                self.run.constants[variable] = Interpreter(home, run).defined(variable.name, value)
        return self.run.constants[variable]

    def defined(self, name: str, statement: s.Declare | s.Assign) -> Term:
        """The value that a statement gives to a name."""
        assert statement.value
        value = self.value(statement.value)
        if isinstance(statement, s.Declare) and statement.is_macro:
            return Loose(value) if value.operands else self._held(statement.target, value, statement.value.place)
        target = statement.target
        if isinstance(target, s.Collection):
            pairs = zip(target.items, self._unpacked(value, len(target.items), target.place), strict=True)
            target, value = next(((x, y) for x, y in pairs if s.last_name(x) == name), (target, NO_VALUE))
        return self._held(target, value, statement.value.place)

    def _held(self, target: s.Expression, value: Term, place: Place) -> Term:
        """A value as a variable holds it: in its type, and with its own first index."""
        name = s.path(target)
        meaning = self.project.meaning(name, self.namespace)
        home = meaning.namespace if isinstance(meaning, Variable) else None
        declarations = home.body.declarations.get(name, []) if home else []
        kind: s.Type = next((each.type for each in declarations if each.type), "")
        if not kind and not (meaning and not declarations) and "." not in name and self.rules.integer_initials:
            is_implicit = not any(each.value and not each.is_constant for each in declarations) and self._is_implicit
            kind = ("integer" if name[:1] in self.rules.integer_initials else "real") if is_implicit else ""
        first = next((as_key(self.value(each.first_index)) for each in declarations if each.first_index), None)
        if isinstance(first, int) and isinstance(listed := bare(value), Container) and isinstance(target, s.Name):
            value = Container.of(listed.items, first)
        return named(self.namespace.label.text if name == s.RESULT else target.place.text, value, place, kind)

    @property
    def _is_implicit(self) -> bool:
        """Whether names have types by their initials: no `implicit`, module or included file can say otherwise."""
        return not re.search(
            rb"(?im)^[\s#]*(?:implicit +(?!real|double)|use |include)|implicit.*\([^)]*-z\).*a-z|a-z\)",
            self.namespace.place.file.data,
        )

    def block(self, statements: Sequence[s.Statement]) -> None:
        for statement in statements:
            if isinstance(statement, s.Label):
                self._meet(statement.label)
            elif self.state:
                self._execute(statement)

    def _execute(self, statement: s.Statement) -> None:
        assert self.state
        match statement:
            case s.Assign(target, value):
                self.store(target, self.value(value), value.place)
            case s.Declare(target, value=s.Expression()):
                self.state.values[target.name] = self.defined(target.name, statement)
            case s.If():
                self._branch(statement)
            case s.ForEach():
                self._for_each(statement)
            case s.While():
                self._while(statement)
            case s.Jump(place, label):
                self._jump(label, place)
            case s.Evaluate(s.Call() as call):
                self._procedure(call)
            case s.Unreadable(place, reason):
                words = set(re.findall(r"\w+", place.text.lower() if self.rules.ignores_case else place.text))
                self._forget(filter(self._may_change, words), Unknown(reason, place))

    def _may_change(self, name: str) -> bool:
        is_implicit = self.rules.integer_initials and not self.project.meaning(name, self.namespace)
        return self._owns(name) or bool(is_implicit and not library.is_known(name))

    def _forget(self, names: Iterable[str], unknown: Unknown) -> None:
        if self.state:
            self.state.values.update(dict.fromkeys(names, unknown))

    def store(self, target: s.Expression, value: Term, place: Place) -> None:
        assert self.state
        if self.namespace.kind == "macro":
            self.state.values[s.RESULT] = value
        elif isinstance(target, s.Collection):
            for each, item in zip(target.items, self._unpacked(value, len(target.items), place), strict=True):
                self.store(each, item, item.place or place)
        elif isinstance(target, s.Index) and (name := s.path(target)):
            self.state.values[name] = self._with_element(target, self._held(target, value, place))
        elif name := s.path(target):
            self.state.values[name] = self._held(target, value, place)

    def _unpacked(self, value: Term, count: int, place: Place) -> list[Term]:
        def item(i: int, whole: Term) -> Term:
            if isinstance(inner := bare(whole), Container) and len(inner.entries) == count:
                return inner.items[i]
            if isinstance(inner, Symbol):
                return Symbol(inner.name, inner.namespace, inner.is_argument, i, inner.place)
            return inner if isinstance(inner, Unknown) else Unknown("unpacks what is no list", place, whole)

        return [in_each_branch(value, lambda whole, i=i: item(i, whole)) for i in range(count)]  # type: ignore[misc]

    def _with_element(self, target: s.Index, value: Term) -> Term:
        """An array, once some of it is set. Where all its elements are treated alike, one stands for all."""
        old = self.local(s.path(target)) or NO_VALUE
        mask, picks = self.selection(target.indices)
        if mask:
            return choice(condition(mask), value, old)
        key = as_key(picks[0]) if len(picks) == len(target.indices) == 1 else None
        if key is not None and not isinstance(target.owner, s.Index):
            entries = inner.entries if isinstance(inner := bare(old), Container) else {}
            return Container({**entries, key: value}, isinstance(key, int))
        if any(each.value is not None for each in picks) or (picks and isinstance(bare(old), Container)):
            return Unknown("fills an array in a way that is not followed", target.place, value)
        return value

    def _jump(self, label: str, place: Place) -> None:
        if self.state:
            self._waiting[label].append((self.state, place))
        self.state = None

    def _meet(self, label: str) -> None:
        for state, _ in reversed(self._waiting.pop(label, [])):
            self.state = self._merged(state.path, state, self.state)

    def _merged(self, test: Term, first: State | None, second: State | None) -> State | None:
        if not (first and second):
            return first or second
        values = {}
        for name in {**first.values, **second.values}:
            a, b = first.values.get(name), second.values.get(name)
            values[name] = a if a and a is b else choice(test, a or self._unset(name), b or self._unset(name))
        return State(operation("or", [first.path, second.path]), values)

    def _unset(self, name: str) -> Term:
        is_outer = name != self.namespace.body.result and not self._owns(name)
        return Symbol(name, self.namespace) if is_outer and self.project.meaning(name, self.namespace) else NO_VALUE

    def _branch(self, statement: s.If) -> None:
        test, before = condition(self.value(statement.condition)), self.state
        assert before
        if test.value is not None:
            return self.block(statement.then if test.value else statement.otherwise)
        paths, states = [operation("and", [before.path, x]) for x in (test, operation("not", [test]))], []
        for path, statements in zip(paths, (statement.then, statement.otherwise), strict=True):
            self.state = State(path, dict(before.values))
            self.block(statements)
            states.append(self.state)
        self.state = self._merged(test, *states)
        if self.state and [each and each.path for each in states] == paths:
            self.state = self.state._replace(path=before.path)
        return None

    def _for_each(self, loop: s.ForEach) -> None:
        source = bare(self.value(loop.source))
        if not isinstance(source, Container) or self._indexes_an_input(s.path(loop.target), loop.body):
            item = source.item if isinstance(source, Each) else source
            return self._sweep(
                loop.target, library.COUNTER if isinstance(item, Container) and item is source else item, loop.body
            )
        outer = self._enter_loop()
        for item in source.items:
            if self.state and not self._is_left_early(loop.body, loop.source.place):
                self.store(loop.target, item, item.place or loop.target.place)
                self._round(loop.body)
        return self._leave_loop(outer)

    def _while(self, loop: s.While) -> None:
        counter = loop.step[0].target if loop.step and isinstance(loop.step[0], s.Assign) else None
        is_fixed = self.value(loop.condition).value is not None
        if counter and (not is_fixed or self._indexes_an_input(s.path(counter), loop.body)):
            return self._sweep(counter, library.COUNTER, loop.body)
        outer, place = self._enter_loop(), loop.condition.place
        for rounds in range(library.MOST_ROUNDS + 1):
            if not self.state or self._is_left_early(loop.body, place):
                break
            if (test := self.value(loop.condition).value) is None or rounds == library.MOST_ROUNDS:
                self._forget(_assigned(loop.body), Unknown(_ITERATES, place))
            if not test:
                break
            self._round(loop.body, loop.step if rounds < library.MOST_ROUNDS else ())
        else:
            self._forget(_assigned(loop.body), Unknown(_ITERATES, place))
        return self._leave_loop(outer)

    def _is_left_early(self, body: Sequence[s.Statement], place: Place) -> bool:
        """Whether a condition on the inputs may have ended the loop. What it assigns is then not known."""
        if not self._waiting.get(s.BREAK):
            return False
        self._meet(s.BREAK)
        self._forget(_assigned(body), Unknown(_ITERATES, place))
        self._jump(s.BREAK, place)
        return True

    def _enter_loop(self) -> dict[str, list[tuple[State, Place]]]:
        return {label: self._waiting.pop(label, []) for label in (s.BREAK, s.CONTINUE)}

    def _round(self, body: Sequence[s.Statement], step: Sequence[s.Statement] = ()) -> None:
        self.block([*body, s.Label(s.CONTINUE), *step])

    def _leave_loop(self, outer: dict[str, list[tuple[State, Place]]]) -> None:
        self._meet(s.BREAK)
        self._waiting.update(outer)

    def _indexes_an_input(self, counter: str, body: Sequence[s.Statement]) -> bool:
        for node in (part for statement in s.flattened(body) for part in s.parts(statement)):
            if isinstance(node, s.Index | s.Call):
                owner, indices = (
                    (node.owner, node.indices) if isinstance(node, s.Index) else (node.function, node.arguments)
                )
                held = bare(self.local(s.path(owner)) or NO_VALUE)
                if isinstance(held, Symbol) and held.is_argument and counter in map(s.path, indices):
                    return True
        return False

    def _sweep(self, target: s.Expression, item: Term, body: Sequence[s.Statement]) -> None:
        """A loop over the elements of arrays: one round stands for all, and nothing may be carried between them."""
        carried = (name for name in _assigned(body, plain=True) if self.local(name))
        self._forget(carried, Unknown(_ITERATES, target.place))
        outer, self._sweeps = self._enter_loop(), self._sweeps + 1
        self.store(target, item, target.place)
        self._round(body)
        self._sweeps -= 1
        self._leave_loop(outer)

    def comprehension(self, node: s.Comprehension) -> Term:
        source, before, items = bare(self.value(node.source)), self.state, []
        assert before
        self.state = State(before.path, dict(before.values))
        for item in (
            source.items if isinstance(source, Container) else [source.item if isinstance(source, Each) else source]
        ):
            self.store(node.target, item, item.place or node.target.place)
            items.append(self.value(node.item))
        self.state = before
        return Container.of(items) if isinstance(source, Container) else items[0]

    def _procedure(self, call: s.Call) -> None:
        """A call that is made for its effects."""
        function, name = call.function, s.last_name(call.function)
        if _STOPS.search(name) and not (isinstance(function, s.Member) and self.rules.assignment_declares):
            return self._jump(s.RAISE, call.place)
        if isinstance(function, s.Member) and isinstance(
            old := bare(self.local(s.path(function.owner)) or NO_VALUE), Container
        ):
            if name == "append" and call.arguments:
                item = self.value(call.arguments[0])
                return self.store(
                    function.owner, item if self._sweeps else Container.of([*old.items, item]), call.place
                )
            return self._forget([s.path(function.owner)], Unknown(f"changes a list with `{name}`", call.place))
        changed = [each for each in (*call.arguments, *call.keywords.values()) if self._is_passed_by_reference(each)]
        before = [self.local(s.path(each)) for each in changed]
        if (changed or self.rules.has_global_names) and isinstance(result := bare(self.value(call)), Unknown | Symbol):
            unknown = Unknown(f"calls `{function.place.text}`, which could not be followed", call.place)
            unknown = result if isinstance(result, Unknown) else unknown
            for each, value in zip(changed, before, strict=True):
                is_input = isinstance(bare(value or NO_VALUE), Symbol) and s.path(each) not in self._outputs
                self._forget([s.path(each)] * (not is_input), unknown)
        return None

    @property
    def _outputs(self) -> set[str]:
        return self.namespace.body.own_targets

    def _is_passed_by_reference(self, argument: s.Expression) -> bool:
        name = s.last_name(argument.operands[0] if isinstance(argument, s.Operator) else argument)
        is_address = isinstance(argument, s.Operator) and argument.symbol == "&"
        is_constant = any(each.is_constant for each in self.namespace.body.declarations.get(name, ()))
        return (
            (is_address or (self.rules.passes_by_reference and bool(s.path(argument))))
            and self._may_change(name)
            and not is_constant
        )

    def _is_absent(self, argument: s.Expression) -> bool:
        return any(each.target.name == s.path(argument) for each in self.namespace.body.parameters)

    def called(self, routine: s.Namespace, call: s.Call, owner: Term | None) -> Term:
        values = self.values(call.arguments)
        if lines(routine) > _MOST_CALLED_LINES or any(each.namespace is routine for each in self.run.calls):
            how = "is too long to follow" if lines(routine) > _MOST_CALLED_LINES else "calls itself"
            return Unknown(f"calls `{routine.label.text}`, which {how}", call.place, *values)
        parameters, callee = list(routine.body.parameters), Interpreter(routine, self.run)
        arguments: dict[str, Term] = {}
        if (
            parameters
            and parameters[0].target.name in ("self", "cls")
            and (owner or parameters[0].target.name == "cls")
        ):
            first = parameters.pop(0).target
            arguments[first.name] = owner or Symbol(first.name, routine, True, place=first.place)
        nodes = dict(zip((each.target.name for each in parameters), call.arguments, strict=False)) | call.keywords
        for i, each in enumerate(parameters):
            name, node = each.target.name, nodes.get(each.target.name)
            if i < len(values) or node:
                value = values[i] if i < len(values) or not node else self.value(node)
                value = (
                    _UNSET if value is NO_VALUE and each.is_reference and node and not self._is_absent(node) else value
                )
            else:
                value = callee.value(each.default) if each.default else NO_VALUE
            place = value.place or call.place
            arguments[name] = (
                Loose(value) if routine.kind == "macro" else named(each.target.place.text, value, place, each.type)
            )
        outcome = callee.outcome(arguments)
        for each in parameters:
            name, node = each.target.name, nodes.get(each.target.name)
            if each.is_reference and node and self.state and outcome[name] is not arguments[name]:
                target = s.Index(node.place, node.function, node.arguments) if isinstance(node, s.Call) else node
                self.store(target, outcome[name], node.place)
        return outcome.get(routine.body.result, NO_VALUE)


def lines(routine: s.Namespace) -> int:
    return routine.place.file.data.count(b"\n", routine.place.start, routine.place.end) + 1


def given_for(name: str, given: Mapping[str, Term], ignores_case: bool) -> Term | None:
    """The user's value for a name, or for its last part."""
    spellings = {name, re.split(r"[.:]", name)[-1]}
    return next((value for key, value in given.items() if (key.lower() if ignores_case else key) in spellings), None)


def _assigned(body: Sequence[s.Statement], plain: bool = False) -> list[str]:
    """The variables that some statements set; if `plain`, not those of which they only set elements."""
    found = (each.target for each in s.flattened(body) if isinstance(each, s.Assign))
    return [s.path(x) for each in found for x in s.targets(each) if not (plain and isinstance(x, s.Index))]


def _fixed_value(home: s.Namespace, name: str) -> s.Declare | s.Assign | None:
    """The one statement that gives a variable of this namespace its value, if nothing can give it another."""
    declared = [each for each in home.body.declarations.get(name, ()) if each.value]
    assigned = [x for x in home.body.assignments.get(name, ()) if name in map(s.path, s.targets(x.target))]
    found: list[s.Declare | s.Assign] = [*declared, *assigned]
    if len(found) != 1 or any(each.target.name == name for each in home.body.parameters):
        return None
    if assigned:
        is_reset = re.search(rf"\b(?:global|nonlocal)\b.*\b{re.escape(name)}\b".encode(), home.place.file.data)
        return found[0] if home.place.file.rules.assignment_declares and not is_reset else None
    return found[0] if declared[0].is_constant or isinstance(declared[0].value, s.Collection) else None

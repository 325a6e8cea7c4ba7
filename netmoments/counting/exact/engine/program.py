"""Formulas as a list of steps, in which each value is made once and dropped after its last use."""

import collections
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from netmoments.counting.exact.engine.formulas import Formula, Op, Reach, Source


class Step(NamedTuple):
    """One operation of a program. Steps are referred to by their numbers."""

    op: Op
    arguments: tuple[int, ...]  # earlier steps
    detail: Any
    results: tuple[int, ...] = ()  # the places of the wanted formulas that this step gives
    spent: tuple[int, ...] = ()  # the steps whose values are not needed after this one


Program = tuple[Step, ...]


class Batch(NamedTuple):
    """All that is evaluated in one lift, which is therefore built once."""

    reach: Reach
    program: Program
    destinations: tuple[Source, ...]  # of each result
    outer: tuple[Formula, ...]  # the network's values that the program reads, which are the step's arguments


def program_for(wanted: Sequence[Formula]) -> Program:
    """The steps that evaluate the wanted formulas, each marked with what it gives and what it frees."""
    writer = _Writer(wanted)
    results = collections.defaultdict(list)
    for place in sorted(range(len(wanted)), key=lambda place: sorted(wanted[place].passes)):
        results[writer.step_of(wanted[place])].append(place)  # formulas that share passes follow one another
    last_use = {number: number for number in range(len(writer.steps))}
    last_use |= {argument: number for number, step in enumerate(writer.steps) for argument in step.arguments}
    spent = collections.defaultdict(list)
    for number, last in last_use.items():
        spent[last].append(number)
    return tuple(
        step._replace(results=tuple(results[number]), spent=tuple(spent[number]))
        for number, step in enumerate(writer.steps)
    )


class _Writer:
    """Writes each formula's step once, after the steps of its parts."""

    def __init__(self, wanted: Sequence[Formula]) -> None:
        self.steps: list[Step] = []
        self._numbers: dict[Formula, int] = {}
        self._lifts = [formula for formula in _all_parts(wanted) if formula.op is Op.LIFT]

    def step_of(self, formula: Formula) -> int:
        """The number of the step that gives this formula, which is written now if it is new."""
        if formula not in self._numbers:
            if formula.op is Op.LIFT:
                self._write_lift(formula.detail[0])
            else:
                self._numbers[formula] = self._write(formula.op, formula.parts, formula.detail)
        return self._numbers[formula]

    def _write(self, op: Op, parts: Sequence[Formula], detail: Any) -> int:
        self.steps.append(Step(op, tuple(map(self.step_of, parts)), detail))
        return len(self.steps) - 1

    def _write_lift(self, reach: Reach) -> None:
        """No pattern is large enough for one lift to read the result of another, so each reach takes one step."""
        members = [formula for formula in self._lifts if formula.detail[0] is reach]
        _, destinations, inner = zip(*(formula.detail for formula in members), strict=True)
        outer = _brought_into(inner)
        number = self._write(Op.LIFT, outer, Batch(reach, program_for(inner), destinations, outer))
        for place, formula in enumerate(members):
            self._numbers[formula] = len(self.steps)
            self.steps.append(Step(Op.PICK, (number,), place))


def _brought_into(inner: Sequence[Formula]) -> tuple[Formula, ...]:
    """The values of a lift's base that its formulas read. A lift within it reads through it, so those count too."""
    brought: list[Formula] = []
    for part in _all_parts(inner):
        if part.op is Op.INPUT:
            brought.append(part.detail[1])
        elif part.op is Op.LIFT:
            brought += _brought_into(_brought_into([part.detail[2]]))
    return tuple(dict.fromkeys(brought))


def _all_parts(wanted: Sequence[Formula]) -> list[Formula]:
    """The formulas and all that they are made of, but for what is inside a lift."""

    def walk(formula: Formula) -> Iterator[Formula]:
        yield formula
        for part in formula.parts:
            yield from walk(part)

    return sorted({part for formula in wanted for part in walk(formula)})

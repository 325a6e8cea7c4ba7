"""A table of factors, or of designs drawn at random -> its cells -> each cell's size, power and verdict.

A cell fails in two ways.

Size: some row rejects more than 6.5% of true nulls at the 5% level, or 8% with hubs, without a warning of the cause.

Power: in some row the test finds under two thirds of the real differences that a textbook test finds in the same
data, and falls short of that by over three standard errors. The textbook test sets no standard for a row in which
its own size is over the limit by two standard errors.
"""

import itertools
import math
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

LEVEL = 0.05
MOST_REJECTED, MOST_REJECTED_WITH_HUBS = 0.065, 0.08
LEAST_SHARE_OF_TEXTBOOK_POWER = 2 / 3
Cell = dict[str, Any]  # a level of each factor


class Finding(NamedTuple):
    """What one row of a test's result said."""

    rejected: bool
    excused: bool = False  # it carried a warning that names a real cause of false findings in this cell
    textbook: bool | None = None  # whether a textbook test of the same hypothesis rejected it, on the same data


class Table(NamedTuple):
    """One test, and all that a true null may leave unequal or awkward for it."""

    name: str
    factors: Mapping[str, Sequence[Any]]
    # Draws data and tests them: under the null, or with a real difference if the last argument is true.
    # In a partial null, where other rows are far from their nulls, it returns only the rows in question.
    trial: Callable[[Cell, np.random.Generator, bool], Mapping[str, Finding]]
    is_possible: Callable[[Cell], bool] = lambda cell: True  # whether these levels go together, in a true null
    has_hubs: Callable[[Cell], bool] = lambda cell: False
    pinned: Sequence[Cell] = ()  # cells that are always run, such as those that once failed
    draw_cell: Callable[[np.random.Generator], Cell] | None = None  # a design that nobody chose
    n_drawn: int = 0

    def cells(self, seed: int = 0) -> list[Cell]:
        """The pinned cells, those that cross the factors if there are any, and those that are drawn from the seed."""
        crossed = covering_all_pairs(self.factors, self.is_possible) if self.factors else []
        stream = zlib.crc32(self.name.encode())
        drawn = [self.draw_cell(np.random.default_rng([seed, stream, number])) for number in range(self.n_drawn)]
        return [*self.pinned, *crossed, *drawn]

    def limit(self, cell: Cell) -> float:
        return MOST_REJECTED_WITH_HUBS if self.has_hubs(cell) else MOST_REJECTED


def covering_all_pairs(factors: Mapping[str, Sequence[Any]], is_possible: Callable[[Cell], bool]) -> list[Cell]:
    """A few cells among which every two levels meet, unless no possible cell holds both. The choice is greedy."""
    grid = np.indices([len(levels) for levels in factors.values()]).reshape(len(factors), -1).T
    every = ({name: factors[name][k] for name, k in zip(factors, places, strict=True)} for places in grid.tolist())
    possible = [(cell, places) for cell, places in zip(every, grid, strict=True) if is_possible(cell)]
    order = np.random.default_rng(0).permutation(len(possible))  # so that ties favour no level
    places, width = np.array([possible[k][1] for k in order]), int(grid.max()) + 1
    couples = enumerate(itertools.combinations(range(len(factors)), 2))
    pairs = np.transpose([(k * width + places[:, a]) * width + places[:, b] for k, (a, b) in couples])
    unmet, chosen = np.ones(pairs.max() + 1, bool), []
    while (gains := unmet[pairs].sum(axis=1)).any():
        unmet[pairs[gains.argmax()]] = False
        chosen.append(possible[order[gains.argmax()]][0])
    return chosen


class Rates(NamedTuple):
    """Shares of a cell's trials, each for the row of the result in which it is greatest."""

    trials: int
    rejected: float
    silently: float  # without a warning that names the cause
    worst_row: str
    textbook: Mapping[str, float]  # by row, the share that the textbook test rejected


def _trials(table: Table, cell: Cell, seed: int, most: int, differs: bool) -> Iterator[Mapping[str, Finding]]:
    stream = zlib.crc32(described(cell).encode())
    for number in range(most):
        yield table.trial(cell, np.random.default_rng([seed, stream, differs, number]), differs)


def rates(table: Table, cell: Cell, seed: int, fewest: int, most: int, *, differs: bool = False) -> Rates:
    """Run `fewest` trials, and go on towards `most` while the verdict could be chance."""
    rejected = Counter()
    silently = Counter()
    by_textbook = Counter()
    for trials, findings in enumerate(_trials(table, cell, seed, most, differs), start=1):
        for name, finding in findings.items():
            rejected[name] += finding.rejected
            silently[name] += finding.rejected and not finding.excused
            if finding.textbook is not None:
                by_textbook[name] += finding.textbook
        if trials % fewest == 0 and _is_clear(max(silently.values()) / trials, table.limit(cell), trials):
            break
    worst = max(rejected, key=lambda name: (silently[name], rejected[name]))
    textbook = {name: count / trials for name, count in by_textbook.items()}
    return Rates(trials, max(rejected.values()) / trials, silently[worst] / trials, worst, textbook)


def _binomial_error(share: float, trials: int) -> float:
    return math.sqrt(share * (1 - share) / trials)


def _is_clear(rate: float, limit: float, trials: int) -> bool:
    """Below the limit by a standard error, or above it by four, as the worst of many rows may be by chance."""
    error = _binomial_error(limit, trials)
    return not limit - error < rate < limit + 4 * error


class Power(NamedTuple):
    """The shares of real differences that were found.

    They are those of the row that does worst against its textbook test. Where no row has one that holds its size,
    `found` is that of the most powerful row, and `textbook` is NaN.
    """

    found: float
    textbook: float = math.nan
    is_far_below: bool = False
    row: str = ""


def power(table: Table, cell: Cell, seed: int, fewest: int, most: int, null: Rates) -> Power:
    """Run `fewest` trials with a real difference, and go on towards `most` while a row may be far below its textbook.

    `null` holds the cell's sizes, which say where the textbook test is valid.
    """
    limit = table.limit(cell)
    greatest_size = limit + 2 * _binomial_error(limit, null.trials)
    rejected = Counter()
    outcomes = defaultdict(list)  # by row: whether the test rejected, and whether the textbook's did
    for trials, findings in enumerate(_trials(table, cell, seed, most, True), start=1):
        for name, finding in findings.items():
            rejected[name] += finding.rejected
            if finding.textbook is not None and null.textbook.get(name, 0) <= greatest_size:
                outcomes[name].append((finding.rejected, finding.textbook))
        if trials % fewest == 0 and not any(-4 < _lead(pairs) < 1 for pairs in outcomes.values()):
            break
    if not outcomes:
        return Power(max(rejected.values()) / trials)
    weakest = min(outcomes, key=lambda name: _lead(outcomes[name]))
    found, textbook = np.mean(outcomes[weakest], axis=0).tolist()
    return Power(found, textbook, _lead(outcomes[weakest]) < -3, weakest)


def _lead(outcomes: Sequence[tuple[bool, bool]]) -> float:
    """The paired z statistic of: the test's power less two thirds of the textbook test's."""
    ours, textbook = np.array(outcomes, float).T
    leads = ours - LEAST_SHARE_OF_TEXTBOOK_POWER * textbook
    if np.ptp(leads) == 0:
        return math.copysign(math.inf, leads[0])
    return float(leads.mean() / leads.std(ddof=1) * math.sqrt(leads.size))


def verdict(null: Rates, limit: float, found: Power) -> str:
    if null.silently > limit:
        return "FAILS in size"
    if found.is_far_below:
        return "FAILS in power"
    return "passes" if null.rejected <= limit else "warned"


def described(cell: Cell) -> str:
    return ", ".join(f"{name} {level}" for name, level in cell.items())


def says(warnings: Sequence[str], *phrases: str) -> bool:
    return any(phrase in text for text in warnings for phrase in phrases)

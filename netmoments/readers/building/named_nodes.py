"""A list of edges lacks its nodes without any. Those that `silent_nodes=` or `tested_pairs=` names are added here."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from netmoments._text import plural, quoted
from netmoments.network import Network
from netmoments.readers.building.listed_nodes import labels_of
from netmoments.readers.cells.ids import spelling
from netmoments.readers.reading import Arcs, Reading


def with_named_nodes(arcs: Arcs, n_rows: int | None, reading: Reading) -> tuple[Arcs, int | None]:
    """The arcs among all those nodes, and the number of rows. In two modes, a silent node without an edge is a row."""
    tested = reading.tested_pairs.labels if isinstance(reading.tested_pairs, Network) else ()
    silent = reading.silent_nodes or ()
    are_all_listed = arcs.matrix or arcs.lists_nodes or reading.nodes is not None
    if not (len(tested) or silent) or are_all_listed or (n_rows is not None and (reading.shape or arcs.attributes)):
        return arcs, n_rows
    labels = list(labels_of(arcs))
    if n_rows is None:
        new = _lacking([*silent, *tested], labels)
        _say_what_is_added(new, [*silent, *tested], "node", reading)
        n_nodes = max(arcs.n_nodes, len(labels) + len(new))
        return dataclasses.replace(arcs, n_nodes=n_nodes, labels=(*labels, *new)), None

    n_tested_rows = reading.tested_pairs.shape[0] if len(tested) else 0
    rows, columns = labels[:n_rows], labels[n_rows:]
    new_columns = _lacking(tested[n_tested_rows:], columns)
    named_rows = [*_lacking(silent, columns + new_columns), *tested[:n_tested_rows]]
    new_rows = _lacking(named_rows, rows)
    _say_what_is_added(new_rows, named_rows, "row", reading)
    _say_what_is_added(new_columns, tested[n_tested_rows:], "column", reading)
    all_labels = *rows, *new_rows, *columns, *new_columns
    arcs = dataclasses.replace(arcs, n_nodes=len(all_labels), labels=all_labels, targets=arcs.targets + len(new_rows))
    return arcs, n_rows + len(new_rows)


def _lacking(named: Sequence[Any], labels: Sequence[Any]) -> list[Any]:
    known = set(map(spelling, labels))
    return list({spelling(label): label for label in named if spelling(label) not in known}.values())


def _say_what_is_added(new: list[Any], named: Sequence[Any], noun: str, reading: Reading) -> None:
    if not new:
        return
    example = quoted(spelling(new[0]))
    reading.note(f"{plural(len(new), noun)} without an edge added, as silent or tested, such as {example}")
    # The silent rows of a two-mode network have no edges by their nature.
    may_all_be_new = noun == "row" and reading.tested_pairs is None
    if len(new) == len(set(map(spelling, named))) and not may_all_be_new:
        reading.warn(f"No edge names any of the silent or tested nodes, such as {example}; check their spelling.")

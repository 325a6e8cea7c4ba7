"""Finds the source, target and weight among the columns of an edge list."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments._text import quoted
from netmoments.readers.policy import Arcs, Reading

_SOURCE = re.compile(r"(source|src|from|ego|sender|origin)(node|vertex)?(id|name)?|(node|vertex|id)(1|a|from)")
_TARGET = re.compile(
    r"(target|tgt|dst|dest|destination|to|alter|receiver|recipient)(node|vertex)?(id|name)?|(node|vertex|id)(2|b|to)"
)
_WEIGHT = re.compile(r"(edge)?weights?|w|wt|value|strength")
_ROW_NUMBER = re.compile(r"|unnamed0|index|row|no|nr|(edge)?id")
_NOT_A_WEIGHT = re.compile(r".*(time|timestamp|date|year|month|day|id|key|type|label|layer|group)|t|ts")


class Columns(NamedTuple):
    source: int
    target: int
    weight: int | None = None
    kind: int | None = None  # Gephi's Directed or Undirected


def _key(name: Any) -> str:
    return re.sub(r"[\W_]", "", str(name).lower())


def _find(pattern: re.Pattern[str], names: Sequence[Any]) -> int | None:
    return next((i for i, name in enumerate(names) if pattern.fullmatch(_key(name))), None)


def named_ends(names: Sequence[Any]) -> tuple[int, int] | None:
    source, target = _find(_SOURCE, names), _find(_TARGET, names)
    return None if source is None or target is None else (source, target)


def like_an_edge_list(names: Sequence[Any]) -> bool:
    return named_ends(names) is not None or (len(names) == 3 and _key(names[2]) == "weight")


def pick(names: Sequence[Any] | None, width: int, numeric: Callable[[int], bool], reading: Reading) -> Columns:
    """Choose columns by the user's word, else by their names, else by position."""
    kind = _find(re.compile("type"), names or ())
    if reading.columns is not None:
        chosen = [_position(column, names, width) for column in reading.columns]
        if len(set(chosen)) < len(chosen):
            raise ValueError("columns= names one column twice")
        return Columns(chosen[0], chosen[1], chosen[2] if len(chosen) > 2 else None, kind)
    if width < 2:
        raise ValueError("an edge list needs two columns, but there is one; check the delimiter=")

    def title(i: int) -> str:
        return quoted(names[i]) if names and i < len(names) and names[i] != "" else f"number {i + 1}"

    ends = named_ends(names or ())
    if ends is None:
        numbered = names and _ROW_NUMBER.fullmatch(_key(names[0])) and _find(_WEIGHT, names) != 2
        ends = (1, 2) if width > 2 and numbered else (0, 1)
        if width > 2 and names:
            reading.note(
                f"columns {title(ends[0])} and {title(ends[1])} are taken as the ends; columns= chooses others"
            )
    rest = [i for i in range(width) if i not in ends]
    weight = next((i for i in rest if names and _WEIGHT.fullmatch(_key(names[i]))), None)
    if weight is None:
        after = [i for i in rest if i > max(ends) and not (names and _NOT_A_WEIGHT.fullmatch(_key(names[i])))]
        weight = next((i for i in (after if names else after[:1]) if numeric(i)), None)
        if weight is not None:
            reading.note(f"column {title(weight)} is taken as the weight; columns= chooses another or none")
    if unused := [title(i) for i in rest if i not in (weight, kind)]:
        reading.note(f"ignored columns: {', '.join(unused[:6])}{', ...' * (len(unused) > 6)}")
    return Columns(*ends, weight, kind)


def _position(column: str | int, names: Sequence[Any] | None, width: int) -> int:
    if names is not None and column in names:
        return names.index(column)
    if isinstance(column, int) and 0 <= column < width:
        return column
    known = f"{', '.join(map(quoted, names[:12]))} or " if names else ""
    raise ValueError(f"there is no column {quoted(column)}; choose from {known}positions 0 to {width - 1}")


def with_kinds(arcs: Arcs, kinds: list[str]) -> Arcs:
    """Apply Gephi's Type column. In a mixed list an undirected edge stands for both its arcs."""
    spelled = {str(kind).lower() for kind in set(kinds)}
    if spelled == {"undirected"}:
        arcs.directed = False
    elif "directed" in spelled:
        both = np.array([str(kind).lower() == "undirected" for kind in kinds])
        back = arcs.targets[both], arcs.sources[both]
        arcs.sources, arcs.targets = np.append(arcs.sources, back[0]), np.append(arcs.targets, back[1])
        arcs.weights = None if arcs.weights is None else np.append(arcs.weights, arcs.weights[both])
        arcs.directed = True
    return arcs

"""Finds each network's row in a table of subjects: by its name where it has one, and otherwise by its place."""

import os
import re
from collections.abc import Collection, Hashable, Sequence
from typing import TYPE_CHECKING, Any

from netmoments._text import plural, quoted

if TYPE_CHECKING:
    import pandas as pd

Matches = dict[Hashable, list[int]]  # by name, the rows that hold it
_MEMBER = re.compile(r"(.*)\[(?:(?:arr_)?\d+|(.*))\]")  # a matrix in a file, by its place or by its own name
_BY_PLACE = (
    "The networks have no names, so they follow the rows in their present order, but the table's index is out of "
    "order, as after sorting. If it numbers the networks, give data.sort_index()."
)


def rows_of(
    names: Sequence[Hashable], frame: "pd.DataFrame", are_places: bool, measured: Collection[Any]
) -> tuple[dict[Hashable, int], list[str]]:
    """Each network's row, and any warning. Names are sought in the index, and in all but the `measured` columns."""
    best = {} if are_places else _best_matches(names, frame, measured)
    if not _n_rows_found(best) and (are_places or _are_of_one_file(names)):
        return _by_place(names, frame)
    owners: dict[int, Hashable] = {}
    for name in names:
        if len(best.get(name, ())) != 1:
            raise ValueError(
                f"network {quoted(name)} has {'several rows' if name in best else 'no row'} in data; name each network "
                "once, in its index or in a column, or give the networks as a list in the order of the rows"
            )
        if (other := owners.setdefault(best[name][0], name)) != name:
            raise ValueError(f"networks {quoted(other)} and {quoted(name)} match one row of data; give each its own")
    unused = len(frame) - len(owners)
    doubts = [f"{plural(unused, 'row')} of data left out, as no network has that name."] if unused else []
    return {name: row for row, name in owners.items()}, doubts


def _best_matches(names: Sequence[Hashable], frame: "pd.DataFrame", measured: Collection[Any]) -> Matches:
    """An index that the user set decides. Other places that hold as many of the names must agree."""
    found = [("the index", _matches(names, frame.index))]
    found += [(quoted(title), _matches(names, cells)) for title, cells in frame.items() if title not in measured]
    most = max(_n_rows_found(matches) for _, matches in found)
    (title, best), *rivals = (place for place in found if _n_rows_found(place[1]) == most)
    is_chosen = best is found[0][1] and (frame.index.name is not None or frame.index.dtype.kind not in "iu")
    for other, matches in rivals if most and not is_chosen else ():
        if matches != best:
            raise ValueError(
                f"both {title} and {other} hold the networks' names, in different rows; "
                "make the right one the index, with data.set_index"
            )
    return best


def _n_rows_found(matches: Matches) -> int:
    return len({rows[0] for rows in matches.values() if len(rows) == 1})


def _matches(names: Sequence[Hashable], cells: Any) -> Matches:
    rows: dict[str, list[int]] = {}
    for row, cell in enumerate(cells):
        rows.setdefault(str(cell), []).append(row)
    found = {}
    for name in names:
        whole, parts = _spellings(str(name))
        if matching := [rows[text] for text in whole if text in rows] or [rows[text] for text in parts if text in rows]:
            found[name] = min(matching, key=len)
    return found


def _spellings(name: str) -> tuple[list[str], list[str]]:
    """A file also goes by its own name, with or without endings; and failing that by a part such as `sub-01`."""
    if member := _MEMBER.fullmatch(name):
        return [name, *filter(None, [member[2]])], []
    if "." not in (base := os.path.basename(name)):
        return [name], []
    parts = [part for part in re.split(r"[_./\\]", name) if part and not part.isdecimal()]
    return [name, base, os.path.splitext(base)[0], base.partition(".")[0]], parts


def _are_of_one_file(names: Sequence[Hashable]) -> bool:
    files = {member and member[1] for member in (_MEMBER.fullmatch(str(name)) for name in names)}
    return len(files) == 1 and None not in files


def _by_place(names: Sequence[Hashable], frame: "pd.DataFrame") -> tuple[dict[Hashable, int], list[str]]:
    if len(names) != len(frame):
        raise ValueError(
            f"there are {plural(len(names), 'network')} without names, but {plural(len(frame), 'row')} of data; "
            "give a row for each in their order, or give the networks as a dict by name"
        )
    index = frame.index
    is_shuffled = (
        index.dtype.kind in "iu" and not index.is_monotonic_increasing and set(index) == set(range(len(index)))
    )
    return {name: row for row, name in enumerate(names)}, [_BY_PLACE] if is_shuffled else []

"""The attributes of nodes that a network keeps, so that `node_types=` and `groups=` can name one."""

import enum
import itertools
from collections.abc import Mapping, Sequence
from typing import Any

from netmoments import node_names
from netmoments._text import quoted
from netmoments.readers.cells.ids import is_a_shuffled_count, rows_by_number, spelling
from netmoments.readers.cells.plain import plain_values
from netmoments.readers.nodes.headings import Heading, heading_of

Attributes = Mapping[Any, Sequence[Any]]  # each may end before the last nodes, which then lack it
_IMMUTABLE = str, int, float, type(None), tuple, frozenset, enum.Enum
_MOST_LISTED = 12


def of_columns(columns: Mapping[Any, Sequence[Any]], wanted: Any = None) -> dict[Any, Sequence[Any]]:
    """The attributes that could be types or groups, as their values are immutable; and the `wanted` one in any case."""
    kept: dict[Any, Sequence[Any]] = {}
    for name, column in columns.items():
        first = plain_values(itertools.islice((value for value in column if value is not None), 1))
        # The first value is a quick test, which saves converting a column of lists or arrays.
        if name == wanted or (first and isinstance(first[0], _IMMUTABLE)):
            values = plain_values(column)
            if name == wanted or all(issubclass(kind, _IMMUTABLE) for kind in set(map(type, values))):
                kept[name] = values
    return kept


def of_mappings(mappings: Sequence[Mapping[Any, Any]], wanted: Any = None) -> dict[Any, Sequence[Any]]:
    """`of_columns`, from a mapping of attributes for each node."""
    names = dict.fromkeys(itertools.chain.from_iterable(mappings))
    return of_columns({name: [mapping.get(name) for mapping in mappings] for name in names}, wanted)


def name_in(attributes: Attributes, name: Any) -> Any:
    """The attribute of that name, or else the only one that differs from it in case alone; or None."""
    for spell in (spelling, lambda text: spelling(text).casefold()):
        fitting = [known for known in attributes if spell(known) == spell(name)]
        if len(fitting) == 1:
            return fitting[0]
    return None


def values_of(attributes: Attributes | None, name: Any, n_nodes: int) -> list[Any] | None:
    """Each node's value of an attribute, with None where it lacks one; or None if there is no such attribute."""
    known_name = name_in(attributes or {}, name)
    if attributes is None or known_name is None:
        return None
    values = attributes[known_name]
    return [*values, *[None] * (n_nodes - len(values))]


def that_name_nodes(attributes: Attributes | None, n_nodes: int) -> dict[str, list[Any]]:
    """Those of the usual attributes for names that tell all the nodes apart."""
    by_name = {name: values_of(attributes, name, n_nodes) or [] for name in node_names.USUAL_ATTRIBUTES}
    return {name: values for name, values in by_name.items() if values and len(set(values) - {None}) == n_nodes}


def other_names(attributes: Attributes | None, labels: Sequence[Any]) -> dict[str, list[Any]]:
    """Where the labels only count the nodes, from 0 or 1, the attributes that name them otherwise, the usual first."""
    if not attributes or not (node_names.are_places(labels) or rows_by_number(labels)):
        return {}
    numbers = list(map(spelling, labels))
    by_name = that_name_nodes(attributes, len(labels)) | _that_may_name_nodes(attributes, labels)
    return {name: values for name, values in by_name.items() if list(map(spelling, values)) != numbers}


def _that_may_name_nodes(attributes: Attributes, labels: Sequence[Any]) -> dict[str, list[Any]]:
    """The other attributes that tell all the nodes apart.

    They do so by words, by any values under a name such as `old_id`, or by a second count that is no rank.
    That last is a weak sign, which needs the labels to be in order, as they are in a graph that was numbered anew.
    """

    def are_names(name: Any, values: Sequence[Any]) -> bool:
        if len(set(map(spelling, values)) - {""}) != len(labels):
            return False
        is_called_so = node_names.is_called_as_names_are(name) or heading_of(name) <= Heading.NAME
        may_count = heading_of(name) is not Heading.RANK and node_names.are_places(labels)
        return is_called_so or node_names.are_words(name, values) or (may_count and is_a_shuffled_count(values))

    return {name: list(values) for name, values in attributes.items() if are_names(name, values)}


def contradicted_by(columns: Attributes, attributes: Attributes) -> Any:
    """An attribute whose values a table's column of that name gives to other nodes.

    The `columns` are in the order in which their rows were matched with the nodes. None if there is no such attribute.
    """
    for title, cells in columns.items():
        if (name := name_in(attributes, title)) is None:
            continue
        own = list(map(spelling, attributes[name]))
        listed = list(map(spelling, cells))
        shared = set(own) & set(listed) - {""}
        is_elsewhere = any(ours != theirs and ours in shared for ours, theirs in zip(own, listed, strict=False))
        if is_elsewhere and 2 * len(shared) > len(set(own)):
            return name
    return None


def are_borne_out_by(columns: Attributes, attributes: Attributes) -> bool:
    """Whether a table repeats some of the attributes, and gives each node its own values. `columns` are as above."""
    pairs = [(cells, attributes[name]) for title, cells in columns.items() if (name := name_in(attributes, title))]
    return bool(pairs) and all(list(map(spelling, cells)) == list(map(spelling, own)) for cells, own in pairs)


def doubt_of_two_numberings(option: str, name: str) -> str:
    """The warning where a table or a mapping could go by the labels or by the numbers in an attribute."""
    return (
        f"{option} is matched with the nodes by their own numbers, and not by their attribute {quoted(name)}. "
        "To go by that, make it the nodes' label, or in igraph their attribute 'name'."
    )


def are_numbers(labels: Sequence[Any]) -> bool:
    return all(spelling(label).isdecimal() for label in labels)


def warnings_about_other_numbers(option: str, attributes: Attributes | None, n_nodes: int) -> list[str]:
    """Nodes without labels are matched by their places. An attribute may give them other numbers than those."""
    for name, labels in that_name_nodes(attributes, n_nodes).items():
        numbers = [int(spelling(label)) for label in labels] if are_numbers(labels) else []
        if numbers != sorted(numbers):
            return [doubt_of_two_numberings(option, name)]
    return []


def of_some_nodes(attributes: Attributes | None, nodes: Sequence[int | None]) -> dict[Any, Sequence[Any]]:
    """The attributes of these nodes, in their order. None stands for a node that has none."""
    return {
        name: [None if node is None or node >= len(values) else values[node] for node in nodes]
        for name, values in (attributes or {}).items()
    }


def no_such_attribute(name: Any, attributes: Attributes | None, option: str) -> ValueError:
    cause = f"the nodes have no attribute {quoted(name)}, and no file has that name"
    if attributes:
        return ValueError(f"{cause}; choose from {', '.join(map(quoted, list(attributes)[:_MOST_LISTED]))}")
    return ValueError(
        f"{cause}; give nodes= a table with that column, or give {option}= as a mapping by label, a sequence or a file"
    )

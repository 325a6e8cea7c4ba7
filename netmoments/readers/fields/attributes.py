"""The attributes of a graph's edges, in an object or a markup file, say which edges count and give their values."""

import decimal
import functools
import itertools
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments._text import plural
from netmoments._types import Array
from netmoments.readers.cells.ids import spelling
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.cells.plain import plain
from netmoments.readers.fields import choice, edge_types, names, parsing, selection
from netmoments.readers.fields.column import sample_size
from netmoments.readers.fields.field import Field, named
from netmoments.readers.reading import TESTED_OR_NOT, Reading, TypesOfLinks

SIGNS_IGNORED = "signs are ignored; signed=True keeps them"


class EdgeAttributes(NamedTuple):
    """`values(name, step)` is the attribute on every `step`-th edge, with None where an edge lacks it."""

    n_edges: int
    names: Sequence[Any]
    values: Callable[[Any, int], Sequence[Any]]
    usual_weights: Sequence[str] = ("weight",)  # the first of these that is there is the weight, even if unasked
    default_weight: float | None = None  # that the format gives an edge without one

    @classmethod
    def of_mappings(cls, mappings: Sequence[Mapping[Any, Any]], **options: Any) -> "EdgeAttributes":
        def values(name: Any, step: int) -> list[Any]:
            return [mapping.get(name) for mapping in (mappings if step == 1 else mappings[::step])]

        return cls(len(mappings), list(dict.fromkeys(itertools.chain.from_iterable(mappings))), values, **options)


class Chosen(NamedTuple):
    kept: Array | slice  # the edges that `where=` keeps, each once for each of its types
    weights: Array | None  # of those
    types: TypesOfLinks | None = None


def as_mappings(payloads: Iterable[Any]) -> list[Mapping[Any, Any]]:
    """Each edge's attributes, where an edge may carry a mapping, a bare weight, or nothing."""
    return [data if isinstance(data, Mapping) else {} if data is None else {"weight": data} for data in payloads]


def chosen_edges(attributes: EdgeAttributes, reading: Reading) -> Chosen:
    """Apply `where=`, and read the attributes that hold the weights or the signs, and the types."""
    reading.has_fields = True
    fields = [Field(name, None, functools.partial(_sample, attributes, name, reading)) for name in attributes.names]
    if not attributes.n_edges:
        return Chosen(slice(None), None)
    if reading.lists_tested_pairs and any(_has_marks_of_no(attributes.values(name, 1)) for name in attributes.names):
        raise ValueError(TESTED_OR_NOT)
    of_types = edge_types.named_field(fields, reading)
    if reading.edge_types and of_types is None:
        of_types = edge_types.only_candidate(fields, reading)
    kept, weights, _ = _kept_and_weighed(attributes, fields, reading)
    if of_types is None:
        return Chosen(kept, weights)
    positions = np.arange(attributes.n_edges)[kept]
    cells = attributes.values(of_types.name, 1)
    edges, listed = edge_types.one_in_each([cells[position] for position in positions.tolist()])
    types = edge_types.types_in(listed, of_types.title, lambda row: f"edge {positions[edges[row]] + 1}")
    return Chosen(positions[edges], None if weights is None else weights[edges], types)


def _has_marks_of_no(cells: Sequence[Any]) -> bool:
    """Whether some are 0, False or a word such as "no"."""
    return any(as_number(str(cell)) == 0 for cell in cells)


def _kept_and_weighed(attributes: EdgeAttributes, fields: Sequence[Field], reading: Reading) -> Chosen:
    conditions = selection.conditions(fields, reading)
    fields = [field for field in fields if not field.is_of_types]
    field = _field_of_values(fields, attributes, reading)
    selection.note_pooled_rows([other for other in fields if other is not field], conditions, reading)
    kept: Array | slice = slice(None)
    if conditions:
        verdicts = [condition.holds_for_each(attributes.values(condition.field.name, 1)) for condition in conditions]
        kept = np.logical_and.reduce(verdicts)
        selection.say_what_is_kept(int(np.sum(kept)), attributes.n_edges, conditions, reading)
    if field is None:
        return Chosen(kept, None)
    positions = np.arange(attributes.n_edges)[kept]
    cells = attributes.values(field.name, 1)
    of_all_edges = cells if conditions else ()
    if conditions:
        cells = [cells[position] for position in positions.tolist()]
    if names.matches(names.WEIGHT, field.name):
        if all(cell is None for cell in cells):
            return Chosen(kept, None)
        cells = _with_default_weights(cells, attributes.default_weight, reading)
    weights = parsing.values_in(
        cells, field.title, lambda edge: f"edge {positions[edge] + 1}", reading, left_out=of_all_edges
    )
    return Chosen(kept, weights)


def _sample(attributes: EdgeAttributes, name: Any, reading: Reading) -> list[str]:
    """The attribute on some edges, as text. Where values are sought, one that few edges have must not slip through."""
    size = sample_size(len(attributes.names))
    cells = attributes.values(name, max(attributes.n_edges // size, 1))
    if reading.needs_weights and all(cell is None for cell in cells):
        cells = [cell for cell in attributes.values(name, 1) if cell is not None][:size]
    return [
        spelling(cell) if isinstance(cell, str | numbers.Real | decimal.Decimal) else "" for cell in map(plain, cells)
    ]


def _field_of_values(fields: Sequence[Field], attributes: EdgeAttributes, reading: Reading) -> Field | None:
    """The attribute that the user names; else the format's usual weight if none is asked for; else a choice."""
    if "sign" in attributes.names and not reading.signed and reading.value_field != "sign":
        reading.note(SIGNS_IGNORED)
    if reading.value_field is not None:
        return named(fields, reading.value_field, reading.value_option)
    if not reading.needs_weights:
        usual = (field for name in attributes.usual_weights for field in fields if field.name == name)
        return next((field for field in usual if field.name != "value" or _is_all_numbers(field, attributes)), None)
    field = choice.field_of_values(fields, reading)
    if field is not None and field.name not in ("weight", "sign"):
        reading.note(f"the attribute {field.title} gives the {'signs' if reading.signed else 'weights'}")
    return field


def _is_all_numbers(field: Field, attributes: EdgeAttributes) -> bool:
    values = attributes.values(field.name, 1)
    return all(type(value) in (int, float, bool) and value == value for value in values if value is not None)


def _with_default_weights(cells: Sequence[Any], default: float | None, reading: Reading) -> Sequence[Any]:
    """Fill in the weights that edges lack. Graph libraries take those for 1, but that does not tell a sign."""
    n_without = sum(cell is None for cell in cells) if type(None) in set(map(type, cells)) else 0
    if not n_without or (reading.signed and default is None):
        return cells
    if default is None:
        say_given_weight_1(n_without, reading)
    weight = default or 1.0
    return [weight if cell is None else cell for cell in cells]


def say_given_weight_1(n_edges: int, reading: Reading) -> None:
    say = reading.warn if reading.missing or reading.weighted else reading.note  # they may be taken for missing ties
    say(f"{plural(n_edges, 'edge')} without a weight given weight 1")

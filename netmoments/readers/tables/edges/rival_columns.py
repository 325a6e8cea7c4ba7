"""Finds the columns of an edge list that could be ends as well as those that were guessed. They earn a warning."""

from collections.abc import Sequence

from netmoments.readers.fields.column import SampledColumn, has_one_value_for_each
from netmoments.readers.fields.names import key, names_an_amount
from netmoments.readers.tables import end_names
from netmoments.readers.tables.edges import ends
from netmoments.readers.tables.edges.evidence import (
    MANY_ROWS,
    Places,
    are_named,
    evidence_for,
    has_few_values,
    is_a_code,
    is_unlike_an_end,
)
from netmoments.readers.tables.edges.table import EdgeTable

_FEWEST_REPEATS = 2  # of a node, to show that another column always has the same value beside it


def among(table: EdgeTable, places: Places, others: Sequence[int], two_mode: bool) -> list[int]:
    """Those of the `others` that are rivals of the ends at `places`. The first rule that applies decides."""
    chosen = [table.fields[place] for place in places]
    fit = [place for place in others[: ends.MOST_COLUMNS] if ends.may_be_end(table.column(place))]
    if table.names and _describes(*map(table.column, sorted(places))):
        return [place for place in fit if _varies_within(table, place, min(places))]
    if are_named(table, places):
        return []
    has_one_with_few_values = sum(map(has_few_values, chosen)) == 1 and not two_mode
    has_fractions = any(field.column.kind == "real" for field in chosen)
    has_fractions &= table.names is not None or chosen[0].column.kind != chosen[1].column.kind
    if any(map(is_a_code, chosen)) or has_fractions or has_one_with_few_values:
        return fit

    plausible = [place for place in fit if not is_unlike_an_end(table.fields[place])]
    plausible = [place for place in plausible if not table.column(place).numbers_rows]
    if any(field.name is not None and end_names.names_a_trait(field.name) for field in chosen):
        return plausible
    if two_mode:
        return []
    evidence = evidence_for(table, places)
    if not evidence.is_of_one_kind or not (evidence.overlap or table.names is None):
        return plausible
    if evidence.has_words:  # a third column of the same nodes, such as an observer
        return [place for place in plausible if evidence_for(table, (places[0], place)).overlap >= ends.CLEAR_OVERLAP]
    if table.names is None:
        return []
    if not evidence.is_of_one_set:
        return [place for place in plausible if table.column(place).kind == "integer"]
    return [place for place in plausible if _pairs_better(table, place, [*places, *plausible], evidence)]


def may_begin_with_row_numbers(table: EdgeTable, places: Places) -> bool:
    """Whether the first column, which was taken for an end, may number rows that were since filtered or sorted.

    Its whole numbers never repeat, and the next two columns could be the ends. The children in a tree look the same.
    Under the heading of a saved index they may repeat too, as they start again in each of several joined frames.
    """
    if 0 not in places or table.width < 3 or are_named(table, places):
        return False
    first, second, third = map(table.column, range(3))
    is_a_saved_index = first.name is not None and key(first.name) in ("", "unnamed0", "index")
    if first.kind != "integer" or not (first.distinct or is_a_saved_index) or len(first.cells) < ends.FEWEST_ROWS:
        return False
    if first.numbers_rows and table.names is None and table.width > 3 and second.kind == third.kind:
        return True
    is_third_unfit = is_a_code(table.fields[2]) or has_few_values(table.fields[2]) or third.is_time
    is_third_unfit |= third.name is not None and is_unlike_an_end(table.fields[2])
    if len(first.cells) < MANY_ROWS or is_third_unfit or not (ends.may_be_end(second) and ends.may_be_end(third)):
        return False
    # A sample of a large network may meet no node twice, so there the second column must show that it would.
    do_nodes_recur = len(second.counts) <= len(second.cells) - ends.FEWEST_ROWS
    return not table.partial or do_nodes_recur or evidence_for(table, (1, 2)).is_of_one_set


def _describes(nodes: SampledColumn, column: SampledColumn) -> bool:
    """Whether the column has one value for each of the nodes, as their family would, although they recur."""
    do_nodes_recur = len(set(nodes.cells)) <= len(nodes.cells) - _FEWEST_REPEATS
    return do_nodes_recur and has_one_value_for_each(nodes.cells, column.cells)


def _varies_within(table: EdgeTable, place: int, of_nodes: int) -> bool:
    """Whether the column at `place` could give the nodes their partners."""
    column = table.column(place)
    return not (_describes(table.column(of_nodes), column) or names_an_amount(column.name) or column.distinct)


def _pairs_better(table: EdgeTable, place: int, partners: Sequence[int], chosen: ends.Pair) -> bool:
    """Whole numbers share values by chance, so the ends should share more than other columns do."""
    rivals = (evidence_for(table, (place, partner)) for partner in partners if partner != place)
    return any(
        rival.is_of_one_set and rival.overlap > chosen.overlap and rival.loops <= chosen.loops for rival in rivals
    )

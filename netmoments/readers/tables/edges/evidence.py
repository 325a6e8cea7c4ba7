"""What the name and the sampled cells of a column, or of a pair of columns, say for or against its being an end."""

from netmoments.readers.fields.column import has_one_value_for_each
from netmoments.readers.fields.field import Field
from netmoments.readers.fields.names import key, names_an_amount
from netmoments.readers.tables import end_names
from netmoments.readers.tables import names as naming
from netmoments.readers.tables.edges import ends
from netmoments.readers.tables.edges.table import EdgeTable
from netmoments.readers.tables.end_names import Sureness

Places = tuple[int, int]
FEW_VALUES = 3
MANY_ROWS = 10


def is_a_code(field: Field) -> bool:
    """Whether it sorts the rows into kinds: an option names it so, or it holds marks such as True and False."""
    return field.selects_rows or field.names_networks or field.is_of_types or field.column.kind == "flag"


def has_few_values(field: Field) -> bool:
    """Whether two or three values fill many rows, as signs do. So few nodes are seldom all of a network's sources."""
    return len(field.column.counts) <= FEW_VALUES and len(field.cells) >= MANY_ROWS


def is_unlike_an_end(field: Field) -> bool:
    """Whether its name, its values or its part in an option suggest that it only describes the rows."""
    name = field.name or ""
    is_a_recurring_id = key(name) == "id" and not field.column.distinct  # as in `id, friend_id`
    is_a_stratum = naming.names_a_stratum(name) and not is_a_recurring_id
    has_another_name = is_a_stratum or end_names.names_a_trait(name) or names_an_amount(name)
    return is_a_code(field) or has_few_values(field) or not ends.may_be_end(field.column) or has_another_name


def are_named(table: EdgeTable, places: Places, sureness: Sureness = Sureness.FAMILIAR) -> bool:
    """Whether the names of these columns make a pair, at least so surely."""
    return any(
        set(pair.places) == set(places) and pair.sureness >= sureness for pair in end_names.pairs(table.names or ())
    )


def evidence_for(table: EdgeTable, places: Places) -> ends.Pair:
    """What the contents say of these two columns as ends."""
    return ends.pair_of(table.column(places[0]), table.column(places[1]), places, table.partial)


def sorts_into_groups(table: EdgeTable, of_groups: Places, of_nodes: Places) -> bool:
    """Whether one pair of columns sorts the nodes of another into groups, as cities do airports, beyond chance."""
    nodes = _both_ends(table, of_nodes)
    n_nodes = len(set(nodes))
    do_nodes_recur = n_nodes <= len(nodes) - ends.FEWEST_ROWS
    are_fewer = len(set(_both_ends(table, of_groups))) < n_nodes
    return do_nodes_recur and are_fewer and is_a_function(table, of_groups, of_nodes)


def is_a_function(table: EdgeTable, of_values: Places, of_nodes: Places) -> bool:
    """Whether each node has one value at whichever end it stands, with the two pairs in either order."""
    nodes = _both_ends(table, of_nodes)
    either_way = _both_ends(table, of_values), _both_ends(table, of_values[::-1])
    return any(has_one_value_for_each(nodes, values) for values in either_way)


def _both_ends(table: EdgeTable, places: Places) -> list[str]:
    return [cell for place in places for cell in table.column(place).cells]

"""Are all the networks of a collection read the same way round?

Each file or graph is read by itself, and where only the order of its columns or nodes says which end comes first, two
of them may disagree. That would reverse one network's arcs, or exchange its rows and columns. Likewise, one list of
types goes to other nodes in a network that has the same labels in another order.
"""

from collections.abc import Hashable, Iterable

from netmoments import diagnostics
from netmoments._text import quoted
from netmoments.network import DIRECTED, UNDIRECTED


class Orientations:
    """Takes in the networks one by one, and refuses one whose ends have the names of an earlier one's, reversed."""

    def __init__(self) -> None:
        self._first_with: dict[tuple[str, str], Hashable] = {}
        self._typing_of: dict[int, tuple[int, Hashable]] = {}  # by a set of nodes, with the first network to have it

    def check(self, name: Hashable, kind: str, notes: Iterable[str]) -> None:
        for note in notes:
            if not isinstance(note, diagnostics.Diagnostic):
                continue
            if note.kind == diagnostics.ENDS and kind != UNDIRECTED:
                self._check_ends(name, kind, *note.fields["ends"])
            if note.kind == diagnostics.TYPES_IN_ORDER:
                self._check_types(name, **note.fields)

    def _check_ends(self, name: Hashable, kind: str, first: str, second: str) -> None:
        if first != second and (second, first) in self._first_with:
            role = "the sources" if kind == DIRECTED else "the rows"
            raise ValueError(
                f"{role} of network {quoted(name)} are {quoted(first)}, but those of "
                f"{quoted(self._first_with[second, first])} are {quoted(second)}; for tables, name both ends in "
                "columns=, and for graphs give each node the attribute 'bipartite', as 0 or 1"
            )
        self._first_with.setdefault((first, second), name)

    def _check_types(self, name: Hashable, nodes: int, typing: int) -> None:
        earlier_typing, earlier = self._typing_of.setdefault(nodes, (typing, name))
        if typing != earlier_typing:
            raise ValueError(
                f"networks {quoted(earlier)} and {quoted(name)} have the same nodes in different orders, so a list "
                "gives some node two types; give node_types= as a mapping by label"
            )

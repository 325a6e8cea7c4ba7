"""An induced motif as a signed total of motifs that are not induced, which is how a network seen in part is corrected.

A pair that looks unlinked there may be linked, so only edges can be trusted. See `supergraphs` for the formula.
"""

from netmoments.motifs.layout import Edges
from netmoments.motifs.marks import UNMARKED
from netmoments.motifs.motif import Motif, layout_of, marks_of
from netmoments.motifs.supergraphs import supergraphs


def in_plain_terms(motif: Motif) -> list[tuple[int, Motif]]:
    """Each coefficient with its motif, of which the first has the same edges as this one."""
    is_complete = motif.n_edges == len(layout_of(motif).possible_edges())
    if not motif.induced or is_complete:
        return [(1, motif)]
    if not (holders := supergraphs(motif)):
        cause = "has weights, signs or types" if marks_of(motif) != UNMARKED else "lies in too many larger graphs"
        raise ValueError(
            f"the induced {motif.name} {cause}, and cannot be corrected for what was not seen; leave out induced=True"
        )
    return [(holder.coefficient, holder.motif) for holder in holders]


def units_of(edges: Edges, by_pair: bool) -> frozenset[tuple[int, int]]:
    """The parts of a copy that are each kept or lost by themselves: its edges or arcs, or else its linked pairs."""
    return frozenset((min(edge), max(edge)) if by_pair else edge for edge in edges)

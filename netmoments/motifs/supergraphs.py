"""The graphs that a motif becomes when edges are added among its nodes.

They turn counts of copies that need not be induced into induced counts, by inclusion and exclusion:

    induced copies of H = sum over supergraphs G of (-1)^(edges added) * (copies of H in G) * (copies of G)
"""

import functools
from typing import NamedTuple

import numpy as np

from netmoments.motifs.layout import Shape, canonical, relabellings
from netmoments.motifs.marks import UNMARKED
from netmoments.motifs.motif import Motif
from netmoments.motifs.parsing import Parsed, usual_name
from netmoments.motifs.tables import copies_table

MOST_SUPERGRAPHS = 250  # only directed motifs of five nodes have more


class Supergraph(NamedTuple):
    motif: Motif  # not induced
    copies: int  # of the smaller motif in it
    added: int  # edges, or arcs

    @property
    def coefficient(self) -> int:
        """That of its copies in the sum above."""
        return -self.copies if self.added % 2 else self.copies


@functools.lru_cache(maxsize=1024)
def supergraphs(motif: Motif) -> tuple[Supergraph, ...] | None:
    """One of each isomorphism class, the motif itself first; or None if there are too many to count.

    A motif with signs, types or weights has none either, as an added edge would need its own.
    """
    if motif._marks != UNMARKED:
        return None
    layout = motif._layout
    copies_in = copies_table(Motif(Parsed(motif._shape, motif.name)))
    motif_pattern = int(relabellings(*motif._shape)[1][0])
    absent = tuple(edge for edge in layout.possible_edges() if not motif_pattern >> layout.bit(*edge) & 1)
    is_seen = np.zeros(layout.n_patterns, bool)
    classes = []
    for pattern in (motif_pattern | layout.patterns(absent)).tolist():
        if not is_seen[pattern]:
            shape = Shape(layout, canonical(layout, layout.edges_of(pattern)))
            is_seen[relabellings(*shape)[1]] = True
            larger = Motif(Parsed(shape, usual_name(shape)))
            classes.append(Supergraph(larger, int(copies_in[pattern]), larger.n_edges - motif.n_edges))
            if len(classes) > MOST_SUPERGRAPHS:
                return None
    return tuple(classes)

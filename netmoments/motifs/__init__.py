"""Motifs: the value type, their names and sets, and how a user's words are read.

A motif has a *shape* (`layout.py`), which is a small graph in a canonical numbering, and may have *marks* (`marks.py`):
signs or types on its edges, types on its nodes, and a rule for weights. A *target* is what an analysis estimates: a
motif's density, or a ratio (`ratios.py`). `parsing.py` reads one motif, and `targets.py` reads all that a call asks
for. `marking.py` fits them to a network's `values`, with `combinations.py` and `undirected_types.py`.
`supergraphs.py` and `inclusion_exclusion.py` relate induced motifs to the others.
"""

from netmoments.motifs.motif import Motif as Motif
from netmoments.motifs.motif import automorphisms as automorphisms
from netmoments.motifs.motif import drawing_of as drawing_of
from netmoments.motifs.motif import layout_of as layout_of
from netmoments.motifs.motif import marks_of as marks_of
from netmoments.motifs.motif import shape_of as shape_of
from netmoments.motifs.ratios import RECIPROCITY as RECIPROCITY
from netmoments.motifs.ratios import TRANSITIVITY as TRANSITIVITY
from netmoments.motifs.ratios import Ratio as Ratio
from netmoments.motifs.ratios import Target as Target
from netmoments.motifs.ratios import motif_of as motif_of
from netmoments.motifs.scales import Scale as Scale
from netmoments.motifs.supergraphs import supergraphs as supergraphs
from netmoments.motifs.tables import allowed_states as allowed_states
from netmoments.motifs.tables import copies_table as copies_table
from netmoments.motifs.tables import linked_pairs as linked_pairs
from netmoments.motifs.tables import most_copies as most_copies
from netmoments.motifs.tables import triangles_in as triangles_in
from netmoments.motifs.targets import SINGLE_EDGE as SINGLE_EDGE
from netmoments.motifs.targets import Request as Request
from netmoments.motifs.targets import is_single as is_single

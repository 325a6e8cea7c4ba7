"""Motifs: the value type, their names, and how a user's words are read."""

from netmoments.motifs.motif import NAMES as NAMES
from netmoments.motifs.motif import TRANSITIVITY as TRANSITIVITY
from netmoments.motifs.motif import Motif as Motif
from netmoments.motifs.motif import Target as Target
from netmoments.motifs.motif import as_targets as as_targets
from netmoments.motifs.motif import automorphisms as automorphisms
from netmoments.motifs.motif import copies_table as copies_table
from netmoments.motifs.motif import default_motifs as default_motifs
from netmoments.motifs.motif import is_single as is_single
from netmoments.motifs.motif import pair_bit as pair_bit
from netmoments.motifs.motif import relabellings as relabellings
from netmoments.motifs.motif import triangles_in as triangles_in

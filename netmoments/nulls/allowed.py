"""The pairs of nodes that a null may link, from a user's `allowed`: a matrix, a graph, a list of pairs or a file."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.network import (
    IN,
    MUTUAL,
    OUT,
    Network,
    changed,
    edge_ends,
    entry_states,
    label_of,
    on_nodes,
    outline_of,
    storage_of,
)
from netmoments.nulls.pair_tables import doubts_of_order, in_order_of, read_pairs

MOST_UNMOVED = 0.25  # the share of the edges that may stay where they are, without a warning


class AllowedPairs(NamedTuple):
    """The rows of the allowed pairs, as a network has its own. A pair's state is the most that a link may have."""

    starts: Array
    neighbours: Array
    states: Array
    remarks: Sequence[str] = ()
    warnings: Sequence[str] = ()

    def states_of(self, sources: Array, targets: Array) -> Array:
        """That of each pair, as its source sees it. It is 0 where the pair is not allowed."""
        rows = np.repeat(np.arange(self.starts.size - 1, dtype=np.int64), np.diff(self.starts))
        keys = np.append(rows << 32 | self.neighbours, np.iinfo(np.int64).max)
        wanted = sources.astype(np.int64) << 32 | targets
        places = np.searchsorted(keys, wanted)
        return np.where(keys[places] == wanted, np.append(self.states, 0)[places], 0)

    def holds(self, sources: Array, targets: Array, are_mutual: Any) -> Array:
        """Whether each link is allowed."""
        needed = np.where(are_mutual, MUTUAL, OUT)
        return self.states_of(sources, targets) & needed == needed


def _about_unused_flags(mask: Network) -> list[str]:
    """Each row of a list is an allowed pair, although a column of a few values may have been meant to say which."""
    return [
        f"Every listed pair is taken as allowed, although {note.fields['field']} has {note.fields['values']}. Give the "
        "result of as_network or read_network, whose where= can choose among the rows."
        for note in storage_of(mask).notes
        if isinstance(note, diagnostics.Diagnostic) and note.kind == diagnostics.POOLED
    ]


def allowed_pairs(given: Any, network: Network, disallowed: str) -> AllowedPairs:
    """`disallowed` says what becomes of an observed edge on another pair: "raise" or "keep"."""
    mask = read_pairs(given, network, "allowed", directed=network.directed)
    order, n_others = in_order_of(network, mask, "allowed", may_lack_nodes=True)
    of_the_order = doubts_of_order(given, network, mask, "allowed")
    doubts = [
        warning for warning in storage_of(mask).warnings if not diagnostics.has_kind([warning], diagnostics.ALL_MUTUAL)
    ]
    doubts += _about_unused_flags(mask) if not isinstance(given, Network) else []
    mask = on_nodes(mask, order)
    if outline_of(mask).density == 1:
        doubts.append("Every pair is allowed, so the null is that of the degrees alone.")
    mask = changed(mask, n_rows=None)
    stored = storage_of(mask)
    states = entry_states(mask) if mask.directed else np.full(stored.indices.size, MUTUAL, np.uint8)
    allowed = AllowedPairs(stored.indptr.astype(np.int64), np.array(stored.indices), states)

    sources, targets = edge_ends(network)
    is_outside = ~allowed.holds(sources, targets, not network.directed)
    is_reversed = allowed.states_of(sources, targets) == IN
    says_its_directions = isinstance(given, Network) or hasattr(given, "is_directed")
    if is_reversed.any() and not (states == MUTUAL).any() and not says_its_directions:
        raise ValueError(
            "allowed= lists each pair in one direction only, and some observed arcs run the other way; give "
            "as_network() of it if both directions are allowed, or with directed=True if only that one is"
        )
    noun = "arc" if network.directed else "edge"
    remarks = [f"Of the nodes of allowed=, {n_others:,} are not in the network, and are left out."] if n_others else []
    if n_outside := int(is_outside.sum()):
        first = int(is_outside.argmax())
        pair = " and ".join(quoted(label_of(network, int(ends[first]))) for ends in (sources, targets))
        subject = plural(n_outside, f"observed {noun} lies", f"observed {noun}s lie")
        if disallowed == "raise":
            raise ValueError(
                f"{subject} on a pair that is not allowed, such as {pair}; allow such pairs too, or give "
                f"disallowed='keep' to leave those edges where they are{''.join(f'. {own}' for own in of_the_order)}"
            )
        say = doubts if n_outside > MOST_UNMOVED * sources.size else remarks
        say.append(f"{subject} on a pair that is not allowed, such as {pair}. Every random network has those too.")
    return allowed._replace(
        remarks=remarks, warnings=[*of_the_order, *(diagnostics.about("allowed=", doubt) for doubt in doubts)]
    )

"""Two networks on the same nodes, put in one order by their labels."""

from collections.abc import Hashable

import numpy as np

from netmoments._text import plural, quoted
from netmoments.network import Network, on_nodes

UNMATCHED = ("raise", "drop", "isolated")
_Key = tuple[bool, Hashable]  # whether the node is a column, and its label


def matched(first: Network, second: Network, unmatched: str) -> tuple[Network, Network]:
    if first._labels is None and second._labels is None and first.shape != second.shape:
        raise ValueError("matrices without labels are matched by position, but these differ in size; label their nodes")
    ours, theirs = _places(first, False), _places(second, False)
    if ours.keys() != theirs.keys():  # a file may give 7 where another gives '7'
        as_text = _places(first, True), _places(second, True)
        if tuple(map(len, as_text)) == (len(ours), len(theirs)):
            ours, theirs = as_text
    if (len(ours), len(theirs)) != (first.n_nodes, second.n_nodes):
        raise ValueError("a label stands for two nodes, so they cannot be matched; make the labels differ")
    if list(ours) == list(theirs):
        return first, second
    common, alone = (
        [key for key in ours if key in theirs],
        [key for key in ours | theirs if (key in ours) != (key in theirs)],
    )
    if not common:
        raise ValueError("the networks share no node label; label them alike, or leave out paired=True")
    if alone and unmatched == "raise":
        raise ValueError(
            f"{plural(len(alone), 'node is', 'nodes are')} in only one of the networks, such as {quoted(alone[0][1])}; "
            "give unmatched='drop' to keep the common nodes, or unmatched='isolated' to count the others as isolated"
        )
    keys = sorted(common + alone * (unmatched == "isolated"), key=lambda key: key[0])
    return _rearranged(first, ours, keys), _rearranged(second, theirs, keys)


def _places(network: Network, as_text: bool) -> dict[_Key, int]:
    rows = network.shape[0]
    return {(node >= rows, str(label) if as_text else label): node for node, label in enumerate(network.labels)}


def _rearranged(network: Network, places: dict[_Key, int], keys: list[_Key]) -> Network:
    nodes = np.array([places.get(key, network.n_nodes) for key in keys])
    added = int(np.count_nonzero(nodes == network.n_nodes))
    dropped = network.n_nodes + added - nodes.size
    notes = [f"{plural(added, 'isolated node')} added to match the other network"] * bool(added)
    notes += [f"{plural(dropped, 'node')} that the other network lacks left out"] * bool(dropped)
    return on_nodes(network, nodes)._replace(
        _n_rows=sum(not is_column for is_column, _ in keys) if network.two_mode else None,
        _fixed_density=network._fixed_density,
        _labels=tuple(label for _, label in keys),
        _notes=[*network.notes, *notes],
        _warnings=network.warnings,
    )

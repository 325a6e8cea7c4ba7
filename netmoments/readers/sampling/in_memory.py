"""Samples the edges of a network that was read whole, and marks any network as a sample."""

import numpy as np

from netmoments._text import plural
from netmoments._types import Array
from netmoments.network import Network, changed, entry_rows, n_links, storage_of, with_remarks
from netmoments.readers.reading import ONE_TYPE_AT_A_TIME, Reading
from netmoments.readers.sampling.fates import keys_of, uniforms_of
from netmoments.readers.sampling_design import falling_chances
from netmoments.seen import Seen


def sampled(network: Network, reading: Reading) -> Network:
    """The network with the edges that `sample_edges=` keeps. With several cuts, each of them is sampled alike."""
    sampling = reading.sample_edges
    stored = storage_of(network)
    if network.edge_types:
        raise ValueError(f"sample_edges= {ONE_TYPE_AT_A_TIME}")
    stored.seen.refuse("sample_edges=", "give it with the original input")
    is_plain = isinstance(stored.labels, np.ndarray) and stored.labels.size == network.n_nodes
    keys, texts = keys_of(stored.labels if is_plain else network.labels)
    for of_side in np.split(keys, [network.shape[0]]):
        if np.unique(of_side).size < of_side.size:
            raise ValueError(
                "two nodes have one label, or spell one number as 7 and 7.0 do; give them labels that differ more"
            )

    def uniforms_at_entries(whole: Network) -> Array:
        rows, columns = entry_rows(whole), storage_of(whole).indices
        ends = keys[np.minimum(rows, columns)], keys[np.maximum(rows, columns)]
        return uniforms_of(*ends, sampling.seed, two_mode=whole.two_mode)

    uniforms = uniforms_at_entries(network)
    chance = sampling.chance or 1.0
    most_pairs = sampling.most_rows(network.n_nodes, have_names=texts is not None)
    lower_chances = falling_chances(chance)
    while np.count_nonzero(uniforms < chance) > 2 * most_pairs:
        chance = next(lower_chances)
    if cutting := reading.cutting:
        cutting.networks = [_with_entries(cut, uniforms_at_entries(cut) < chance) for cut in cutting.networks]
    what = plural(n_links(network), "linked pair")
    return as_a_sample(_with_entries(network, uniforms < chance), chance, what, reading)


def _with_entries(network: Network, is_kept: Array) -> Network:
    stored = storage_of(network)
    indptr = np.append(0, np.cumsum(is_kept))[stored.indptr].astype(np.uint32)
    states, values = (
        None if at_entries is None else at_entries[is_kept] for at_entries in (stored.states, stored.values)
    )
    return changed(network, indptr=indptr, indices=stored.indices[is_kept], states=states, values=values)


def as_a_sample(network: Network, chance: float, what: str, reading: Reading) -> Network:
    """`what` says how many rows or pairs there were. With the chance 1 the network is whole."""
    if chance == 1:
        return with_remarks(network, notes=[f"all of the {what} are kept"])
    seen = Seen(edge_chance=chance, is_by_pair=True)
    note = f"of {what}, each pair is kept with the chance {chance:.4g}, by the seed {reading.sample_edges.seed}"
    return with_remarks(changed(network, seen=seen), notes=[note])

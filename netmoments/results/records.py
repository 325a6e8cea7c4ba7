"""Plain records, which JSON can hold, and the frames that are made of them."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from netmoments._text import encodable
from netmoments._types import Array
from netmoments.measure.collection import MeasuredNetworks
from netmoments.measure.measurement import Moment
from netmoments.network import Network, edge_ends

if TYPE_CHECKING:
    import pandas as pd
    import scipy.sparse

_WHOLE_NUMBERS = ("count", "n_tuples", "seed")


def frame_of(records: list[dict[str, Any]]) -> "pd.DataFrame":
    """A row for each record. Its warnings become one text."""
    import pandas as pd

    rows = (record | {"warnings": " ".join(record["warnings"])} for record in records)
    frame = pd.DataFrame([{key: encodable(value) for key, value in row.items()} for row in rows])
    for name in _WHOLE_NUMBERS:  # keep big integers exact, and None as None
        values = [record[name] for record in records] if name in frame else [0]
        if None in values or max(values) >= 2**63:
            frame[name] = pd.Series(values, dtype=object)
    return frame


def fields_of(result: Any, names: Iterable[str]) -> dict[str, Any]:
    """These attributes of a result, in this order. JSON has lists where a result has tuples."""
    values = ((name, getattr(result, name)) for name in names)
    return {name: list(value) if isinstance(value, tuple) else value for name, value in values}


def about_weights(moment: Moment) -> dict[str, bool]:
    return {"weighted": True, "intensity": moment.setting.intensity} if moment.weighted else {}


def finite(value: float | None) -> float | None:
    """JSON has None for an infinite limit, and for NaN."""
    return value if value is not None and math.isfinite(value) else None


def as_json(name: object) -> object:
    """A network's name, or a node's, as JSON can hold it."""
    if isinstance(name, np.integer) and name.dtype.kind in "iu":  # a span of time is one too
        return int(name)
    return encodable(name if isinstance(name, str | int) else str(name))


def error_records(networks: MeasuredNetworks) -> list[dict[str, Any]]:
    return [{"network": as_json(name), "error": error} for name, error in networks.errors.items()]


def network_index(names: Iterable[object], name: str | None = None) -> "pd.Index":
    """The index of a frame that has a row for each network."""
    import pandas as pd

    return pd.Index(list(map(encodable, names)), name=name, tupleize_cols=False)


def edge_index(network: Network) -> "pd.MultiIndex":
    """The index of a frame that has a row for each of the `edge_entries`."""
    import pandas as pd

    sources, targets = edge_ends(network)
    labels = node_index(network)
    n_rows = network.shape[0] if network.two_mode else 0  # a row and a column may have the same label
    levels = [labels[:n_rows], labels[n_rows:]] if network.two_mode else [labels, labels]
    if all(level.is_unique and not level.hasnans for level in levels):
        return pd.MultiIndex(levels, [sources, targets - n_rows], names=["source", "target"], verify_integrity=False)
    return pd.MultiIndex.from_arrays([labels[sources], labels[targets]], names=["source", "target"])


def symmetric_matrix(network: Network, at_pairs: Array) -> "scipy.sparse.csr_array":
    """The matrix over all the nodes with a value for each linked pair. Counts beyond int64 become floats."""
    import scipy.sparse

    is_held = at_pairs != 0
    ends = tuple(nodes[is_held].astype("int32") for nodes in edge_ends(network, as_pairs=True))
    values = at_pairs[is_held].astype(float if at_pairs.dtype == object else at_pairs.dtype)
    upper = scipy.sparse.csr_array((values, ends), shape=(network.n_nodes,) * 2)
    return upper + upper.T


def node_index(network: Network) -> "pd.Index":
    """The index of a frame that has a row for each node."""
    return label_index(network.labels)


def label_index(labels: Sequence[Any]) -> "pd.Index":
    import pandas as pd

    is_mixed = not isinstance(labels, range) and len(set(map(type, labels))) > 1  # pandas would make 1 and 2.5 floats
    return pd.Index(labels, object if is_mixed else None, name="node", tupleize_cols=False)

"""Whether a pair is in the sample. A hash of its labels decides, and not a coin for each row.

So repeated rows, the two directions of a pair and separate workers all agree. A label enters by its *key*: a whole
number is its own key, and any other label has a hash of its text. Each pair gets a uniform number from its two keys and
the seed, and is kept if that is below q. A sample at a lower q is therefore a part of one at a higher.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from netmoments._jit import kernel
from netmoments._random import bits_at, stream, uniform_at
from netmoments._types import Array
from netmoments.readers.cells.ids import as_integer, spelling

_FOR_FATES = 0x5A3  # the purpose of the seed's stream


def keys_of(labels: Sequence[Any] | Array) -> tuple[Array, Array | None]:
    """Each label's key, and its text. Where all are whole numbers there is no text."""
    if isinstance(labels, np.ndarray) and labels.dtype.kind in "iu":
        return labels.astype(np.int64, copy=False), None
    import pandas as pd

    texts = np.array([label if isinstance(label, str) else spelling(label) for label in labels], object)
    keys = pd.util.hash_array(texts, categorize=False).view(np.int64)
    n_numbers = 0
    for place, text in enumerate(texts.tolist()):
        if text[:1] in "-0123456789" and (number := as_integer(text)) is not None:
            keys[place] = number
            texts[place] = str(number)
            n_numbers += 1
    return keys, None if n_numbers == keys.size else texts


def uniforms_of(sources: Array, targets: Array, seed: int, *, two_mode: bool) -> Array:
    """For the pairs with these keys. Only in a two-mode network does the order of the two matter."""
    uniforms = np.empty(sources.size)
    as_keys = (np.require(ends, np.int64, ["C", "W"]) for ends in (sources, targets))
    _fill_uniforms(*as_keys, stream(seed, _FOR_FATES), two_mode, uniforms)
    return uniforms


@kernel
def _fill_uniforms(sources: Array, targets: Array, key: np.uint64, are_ordered: bool, uniforms: Array) -> None:
    for row in range(sources.size):
        first, second = sources[row], targets[row]
        if not are_ordered and second < first:
            first, second = second, first
        uniforms[row] = uniform_at(bits_at(key, first), second)  # the first end names a stream of its own

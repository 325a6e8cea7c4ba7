"""How the edges are to be sampled: with a given chance q, or with the greatest that fits a given memory."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from netmoments import _checks
from netmoments._text import quoted

DEFAULT_MEMORY = "1GB"
# What a sampled row and a node take at the peak of reading and analysing, as `benchmarks/sampled_files.py` measures.
_BYTES_A_ROW = 130
_BYTES_A_NODE = 150
_BYTES_A_NAME = 150  # more, for a node whose label is text
_BYTES_AT_REST = 400 * 10**6  # the libraries, and the chunks that are being read
_FEWEST_ROWS = 1000
_STEPS_A_HALVING = 4
_MEMORY = re.compile(r"(?i)\s*(\d+(?:\.\d*)?)\s*(?:([kmgt])(i?)b?|b?)\s*")


class EdgeSampling(NamedTuple):
    """Either the `chance` or the `memory` is given."""

    chance: float | None
    memory: int | None
    seed: int

    @classmethod
    def checked(cls, sample_edges: Any, sample_memory: Any, seed: int) -> "EdgeSampling":
        if isinstance(sample_edges, str) and sample_edges.lower() == "auto":
            return cls(None, _bytes_in(DEFAULT_MEMORY if sample_memory is None else sample_memory), seed)
        if sample_memory is not None:
            raise ValueError("sample_memory= is what sample_edges='auto' fits the sample to; give that too")
        return cls(checked_chance(sample_edges, "sample_edges"), None, seed)

    def most_rows(self, n_nodes: int, have_names: bool) -> float:
        """Those that fit beside the nodes. Of a small memory, at most half is set aside for the program itself."""
        if self.memory is None:
            return float("inf")
        for_the_data = max(self.memory - _BYTES_AT_REST, self.memory // 2)
        left = for_the_data - n_nodes * (_BYTES_A_NODE + _BYTES_A_NAME * have_names)
        if left < _FEWEST_ROWS * _BYTES_A_ROW:
            raise ValueError(f"its {n_nodes:,} or more nodes leave no room for edges; raise sample_memory=")
        return left // _BYTES_A_ROW


def falling_chances(below: float) -> Iterator[float]:
    """The chances to which "auto" lowers q. They are fixed, so the outcome does not depend on the order of the rows."""
    step = 0
    while True:
        step += 1
        if (chance := 2 ** (-step / _STEPS_A_HALVING)) < below:
            yield chance


def checked_chance(given: Any, option: str) -> float:
    if isinstance(given, str) or not 0 < _checks.number(given, option) <= 1:
        raise ValueError(f"{option} is the chance of each edge, above 0 and at most 1, such as 0.1; not {given!r}")
    return float(given)


def _bytes_in(given: Any) -> int:
    """From a number of bytes, or text such as "500MB" or "2GiB"."""
    if not isinstance(given, str):
        return _checks.integer(given, "sample_memory")
    if not (match := _MEMORY.fullmatch(given)):
        raise ValueError(f"sample_memory is a number of bytes, or a size such as '2GB', not {quoted(given)}")
    power = " kmgt".index((match[2] or " ").lower())
    return int(float(match[1]) * (1024 if match[3] else 1000) ** power)

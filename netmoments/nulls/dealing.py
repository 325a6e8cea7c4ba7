"""Deals the observed weights, signs or types of edge to the edges of a rewired network.

With groups, a value goes to an edge between the same two groups as its own, of which the null keeps the number.
"""

from typing import NamedTuple

import numpy as np

from netmoments._types import Array


def classes_of_links(ends: Array, classes_of_nodes: Array, directed: bool) -> Array:
    """A number for each link, which two links share if their ends are of the same classes. `ends` has two rows."""
    at_ends = classes_of_nodes[ends].astype(np.int64)
    if not directed:
        at_ends = np.sort(at_ends, axis=0)
    return at_ends[0] << 32 | at_ends[1]


def permuted_within(values: Array, classes: Array, rng: np.random.Generator) -> Array:
    """A uniform permutation within each class."""
    return _placed(values, rng.permutation(values.size), np.arange(values.size), classes, classes)


def _placed(values: Array, order: Array, places: Array, old_classes: Array, new_classes: Array) -> Array:
    """Within each class, the k-th value in the `order` goes to the k-th of the `places`. Stable sorts keep both."""
    sources = order[np.argsort(old_classes[order], kind="stable")]
    placed = np.empty_like(values)
    placed[places[np.argsort(new_classes[places], kind="stable")]] = values[sources]
    return placed


class ObservedValues(NamedTuple):
    """The values, with the ends of the links that they came from. `classes_of_nodes` is None without groups."""

    values: Array
    ends: Array
    classes_of_nodes: Array | None
    directed: bool

    def dealt(self, order: Array, ends: Array, order_of_links: Array | None = None) -> Array:
        """Within each class the values go, in the `order`, to the links with these `ends`, in theirs."""
        places = np.arange(order.size) if order_of_links is None else order_of_links
        if self.classes_of_nodes is not None:
            old, new = (classes_of_links(own, self.classes_of_nodes, self.directed) for own in (self.ends, ends))
            return _placed(self.values, order, places, old, new)
        dealt = np.empty_like(self.values)
        dealt[places] = self.values[order]
        return dealt

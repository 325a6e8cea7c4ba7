"""The effect at each node: the networks' values at their nodes -> one permutation test of them all.

It uses the arrangements of the test of the whole networks. A *family* is one motif at one node.
"""

import itertools
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.execution.runner import Runner
from netmoments.inference.regression.arrangements import Arrangements
from netmoments.inference.regression.far_tail import Hazard, first_hazard
from netmoments.inference.regression.linear_model import LinearModel
from netmoments.inference.regression.many_columns import ColumnTests
from netmoments.inference.regression.statistic import ROUNDING
from netmoments.measure.measurement import Measurement
from netmoments.measure.nodes import NodeTarget, NodeValues
from netmoments.motifs import Scale
from netmoments.node_matching import Nodes, order_like

COUNTED_WITHOUT_NODES = (
    "these networks were counted without their nodes; give the networks themselves, or the reports of a call with "
    "by_node=True"
)


class NodeEffects(NamedTuple):
    """The tables of `tests` run over the families that vary, which are the `tested` of all, by target and node."""

    nodes: Nodes
    targets: Mapping[str, NodeTarget]
    scale: Scale
    values: Array  # by network, cut and family
    tested: Array
    varies: Array  # by cut and tested family
    tests: ColumnTests | None  # None if nothing varies
    hazard: Hazard | None
    sometimes_undefined: Sequence[str]  # the ratios that some node has in some of the networks only


def node_effects_of(
    networks: Sequence[tuple[Hashable, Sequence[Measurement]]],
    names: Sequence[str],
    model: LinearModel,
    to_rows: Callable[[Array], Array],
    n_averaged: Array | None,
    arrangements: Arrangements,
    runner: Runner,
) -> NodeEffects:
    """Each network has its name, and a measurement at each cut. `names` are those of the targets to test.

    `to_rows` turns values by network into the model's rows. If those are means, `n_averaged` is the number in each.
    """
    first_name, first = networks[0][0], _at_nodes(networks[0][1][0])
    nodes = first.nodes
    copies, values = np.empty((2, len(networks), len(networks[0][1]), len(names) * len(nodes.labels)))
    is_defined = np.empty(values.shape, bool)
    for row, (name, at_cuts) in enumerate(networks):
        for cut, own in enumerate(map(_at_nodes, at_cuts)):
            if own.scale is not first.scale or not own.targets.keys() >= set(names):
                raise ValueError("the groups' nodes were counted with different options; give the networks themselves")
            titles = f"network {quoted(first_name)}", f"network {quoted(name)}"
            if titles[0] == titles[1]:
                titles = titles[0], f"{titles[1]} of the other group"
            order = order_like(nodes, own.nodes, titles)
            places = list(map(list(own.targets).index, names))
            copies[row, cut] = own.copies[places][:, order].ravel()
            values[row, cut] = own.values[places][:, order].ravel()
            is_defined[row, cut] = own.is_defined[places][:, order].ravel()

    rows = to_rows(values)
    varies = _varies(to_rows(copies), model) & _varies(rows, model)
    tested = np.flatnonzero(varies.any(axis=0))
    tests = ColumnTests(model, (rows * varies)[:, :, tested], arrangements, runner) if tested.size else None
    targets = {name: first.targets[name] for name in names}
    hazard = first_hazard(model, rows[:, varies], arrangements, n_averaged) if tested.size else None
    differs_in_definition = (is_defined.any(axis=0) & ~is_defined.all(axis=0)).reshape(
        -1, len(names), len(nodes.labels)
    )
    sometimes_undefined = list(itertools.compress(names, np.ravel(differs_in_definition.any(axis=(0, 2)))))
    return NodeEffects(
        nodes, targets, first.scale, values, tested, varies[:, tested], tests, hazard, sometimes_undefined
    )


def _at_nodes(measurement: Measurement) -> NodeValues:
    if measurement.at_nodes is None:
        raise ValueError(COUNTED_WITHOUT_NODES)
    return measurement.at_nodes


def _varies(rows: Array, model: LinearModel) -> Array:
    """Whether each column differs between rows; or with repeated measures, within some subject."""
    columns = rows.reshape(len(rows), -1)
    spread = np.ptp(model.within_subjects(columns), axis=0)
    return (spread > ROUNDING * np.abs(columns).max(axis=0)).reshape(rows.shape[1:])

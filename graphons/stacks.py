"""The homomorphism densities of many models at once, as a search over parameters needs them."""

import collections
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import scipy.sparse

from graphons.base import Steps
from graphons.contraction import Array, Factors, contract

Pattern: TypeAlias = tuple[tuple[int, ...], frozenset[tuple[int, int]]]  # the nodes on each side, and the edges
_ENTRIES_AT_ONCE = 1 << 18


def densities(models: Sequence[Steps], patterns: Sequence[Pattern], directed: bool) -> Array:
    """A row for each model and a column for each pattern. Models with tables of one shape are summed together."""
    found, alike = np.empty((len(models), len(patterns))), collections.defaultdict(list)
    for number, steps in enumerate(models):
        if scipy.sparse.issparse(steps.matrix):
            found[number] = [contract(*_factors(steps, pattern, directed)) for pattern in patterns]
        else:
            alike[steps.matrix.shape, steps.mutual is None].append(number)
    for (shape, _), numbers in alike.items():
        at_once = max(_ENTRIES_AT_ONCE // (shape[0] * shape[1]), 1)
        for some in (numbers[start : start + at_once] for start in range(0, len(numbers), at_once)):
            stack = _stacked([models[number] for number in some])
            found[some] = np.transpose([_contract_stack(*_factors(stack, own, directed)) for own in patterns])
    return found


def _stacked(models: Sequence[Steps]) -> Steps:
    rows, columns = (np.array([steps.weights[side] for steps in models]) for side in (0, 1))
    mutual = None if models[0].mutual is None else np.array([steps.mutual for steps in models])
    return Steps(np.array([steps.matrix for steps in models]), (rows, columns), mutual)


def _turned(matrices: Array) -> Array:
    return matrices.T if matrices.ndim == 2 else matrices.swapaxes(1, 2)


def _factors(steps: Steps, pattern: Pattern, directed: bool) -> tuple[Factors, dict[int, Array]]:
    sizes, edges = pattern
    factors = {}
    for a, b in sorted(edges):
        if directed and (b, a) in edges:
            factor = steps.matrix * _turned(steps.matrix) if steps.mutual is None else steps.mutual
        else:
            factor = _turned(steps.matrix) if directed and a > b else steps.matrix
        factors[min(a, b), max(a, b)] = factor
    return factors, {node: steps.weights[node >= sizes[0]] for node in range(sum(sizes))}


def _contract_stack(factors: Factors, weights: dict[int, Array]) -> Array:
    """`contract` for stacks of dense matrices. What matrix products cannot sum is left to it, model by model."""
    total = np.ones(len(weights[0]))
    while weights:
        node = min(weights, key=lambda v: sum(v in pair for pair in factors))
        pairs = sorted((pair for pair in factors if node in pair), key=sum)
        if len(pairs) > 2:
            each = (
                ({p: m[k] for p, m in factors.items()}, {v: w[k] for v, w in weights.items()})
                for k in range(total.size)
            )
            return total * [contract(*own) for own in each]
        weight, others = weights.pop(node), [sum(pair) - node for pair in pairs]
        links = [factors.pop(pair) if pair[0] == node else _turned(factors.pop(pair)) for pair in pairs]
        if not links:
            total = total * weight.sum(axis=1)
        elif len(links) == 1:
            weights[others[0]] = weights[others[0]] * (weight[:, None] @ links[0])[:, 0]
        else:
            through = _turned(links[0] * weight[:, :, None]) @ links[1]
            factors[others[0], others[1]] = factors.get((others[0], others[1]), 1.0) * through
    return total

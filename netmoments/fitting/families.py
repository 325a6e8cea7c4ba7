"""A family of models: a function from parameters to a graphon, with its starts and bounds."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

import graphons
from graphons import stacks
from graphons.valued import Valued
from netmoments import _checks
from netmoments._text import printable, quoted
from netmoments._types import Array
from netmoments.fitting.least_squares import Box
from netmoments.motifs import Motif, layout_of
from netmoments.network import DIRECTED, kind_of

Bounds = Mapping[str, tuple[float, float]]
FEWEST_POINTS = 48  # of quadrature, for a model that is given by a formula
_FURTHER_STARTS = 4
_INSIDE = 1e-3  # a start on a bound is moved this share of its typical size away


class Family:
    """Models of one kind. A *point* is a row of the values of the parameters that are fitted."""

    has_chosen_starts = False

    def __init__(
        self,
        name: str,
        function: Callable[..., Any],
        kind: str,
        starts: Sequence[Mapping[str, float]],
        bounds: Bounds,
        fixed: Mapping[str, Any],
    ) -> None:
        self.name, self.fixed, self._function, self._kind = name, dict(fixed), function, kind
        self.parameters = list(starts[0])
        low, high = np.array([bounds.get(own, (-math.inf, math.inf)) for own in self.parameters], float).T
        given = np.array([[start[own] for own in self.parameters] for start in starts], float)
        typical = np.where(given[0] != 0, np.abs(given[0]), np.where(np.isfinite(high - low), (high - low) / 10, 1.0))
        self.box = Box(low, high, np.minimum(typical, high - low))
        self._starts = np.clip(given, low + _INSIDE * self.box.typical, high - _INSIDE * self.box.typical)
        self.n_points = FEWEST_POINTS
        self.needs_quadrature = False  # until such a model has been seen

    def starts(self) -> Array:
        """The given ones first. A user's single start is joined by others, in case it lies in the wrong valley."""
        if self.has_chosen_starts:
            return self._starts
        rng, start, box = np.random.default_rng(0), self._starts[0], self.box
        shares = (np.transpose([rng.permutation(_FURTHER_STARTS) for _ in start]) + 0.5) / _FURTHER_STARTS
        is_bounded = np.isfinite(box.high - box.low)
        low = np.where(is_bounded, box.low, np.maximum(box.low, start - box.typical / 2))
        high = np.where(is_bounded, box.high, np.minimum(box.high, start + box.typical / 2))
        return np.vstack([start, low + (shares + rng.uniform(-0.1, 0.1, shares.shape)) * (high - low)])

    def named(self, point: Array) -> dict[str, float]:
        return dict(zip(self.parameters, point.tolist(), strict=True))

    def described(self, point: Array) -> str:
        return ", ".join(f"{printable(name)}={value:.4g}" for name, value in self.named(point).items())

    def model(self, point: Array) -> graphons.Graphon:
        try:
            model = self._function(**self.named(point), **self.fixed)
        except Exception as error:
            error.add_note(f"netmoments called the family with {self.described(point)}; bounds limit what it tries")
            raise
        if not isinstance(model, graphons.Graphon):
            raise TypeError(
                f"the family must return a model from graphons, not {type(model).__name__}; wrap a matrix of block "
                "probabilities in graphons.BlockModel, or a function of x and y in graphons.Function"
            )
        if isinstance(model, Valued):
            raise ValueError("a fit matches plain counts, so it cannot fit weights or signs; return the inner model")
        kind = kind_of(model)
        if kind != self._kind:
            raise ValueError(
                f"the network is {self._kind} but the family's model is {kind}; give directed=True or two_mode=True "
                "to both the model and as_network, or to neither"
            )
        return model

    def chances(self, points: Array, motifs: Sequence[Motif]) -> Array:
        """For each point and motif, the chance that given nodes hold a given copy."""
        models = [self.model(point) for point in points]
        self.needs_quadrature |= any(isinstance(model, graphons.Function) for model in models)
        return self._summed([model._few_steps(self.n_points) for model in models], motifs)

    def _summed(self, steps: Sequence[Any], motifs: Sequence[Motif]) -> Array:
        patterns = [(layout_of(motif).sizes, frozenset(motif.edges)) for motif in motifs]
        return stacks.densities(steps, patterns, self._kind == DIRECTED)

    def doubts_about(self, point: Array) -> list[str]:
        """Warnings that are particular to the family."""
        return []

    def in_usual_order(self, points: Array) -> Array:
        """Of the points that give one model under different labels, the one that is reported."""
        return points


def of_a_user(function: Callable[..., Any], kind: str, start: Any, bounds: Any, fixed: Any) -> Family:
    starts, limits, constants = checked_settings(start, bounds, fixed)
    for name in limits.keys() - starts.keys():
        if not math.isfinite(limits[name][1] - limits[name][0]):
            raise ValueError(f"{quoted(name)} has no start; give one, as in start={{{name!r}: 0.5}}")
    starts |= {name: (low + high) / 2 for name, (low, high) in limits.items() if name not in starts}
    if not starts:
        raise ValueError("name the parameters to fit, as in start={'p': 0.4}, bounds={'p': (0, 1)}")
    return Family(
        getattr(function, "__name__", "model").replace("<lambda>", "model"), function, kind, [starts], limits, constants
    )


def checked_settings(
    start: Any, bounds: Any, fixed: Any
) -> tuple[dict[str, float], dict[str, tuple[float, float]], dict[str, Any]]:
    starts = {name: _checks.number(value, f"the start of {quoted(name)}") for name, value in _by_name(start, "start")}
    limits = {name: _interval(name, ends) for name, ends in _by_name(bounds, "bounds")}
    constants = dict(_by_name(fixed, "fixed"))
    for name in (*starts, *limits):
        if name in constants:
            raise ValueError(f"{quoted(name)} is fixed, so it takes no start or bounds; leave it out of one of them")
    check_within(starts, limits)
    return starts, limits, constants


def check_within(values: Mapping[str, float], bounds: Bounds) -> None:
    for name, (low, high) in bounds.items():
        if name in values and not low <= values[name] <= high:
            raise ValueError(f"{quoted(name)} must lie from {low:g} to {high:g}, not at {values[name]:g}")


def _by_name(given: Any, option: str) -> list[tuple[str, Any]]:
    if given is not None and not (hasattr(given, "items") and all(isinstance(name, str) for name, _ in given.items())):
        raise TypeError(f"{option} must be a dict by the names of the parameters, not {type(given).__name__}")
    return [] if given is None else list(given.items())


def _interval(name: str, ends: Any) -> tuple[float, float]:
    try:
        low, high = ends
        low, high = float(-math.inf if low is None else low), float(math.inf if high is None else high)
    except (TypeError, ValueError):
        raise TypeError(f"the bounds of {quoted(name)} must be two numbers, such as (0, 1), not {ends!r}") from None
    if not low < high:
        raise ValueError(
            f"the bounds of {quoted(name)} must rise, unlike {ends!r}; to hold it at one value, use fixed="
        )
    return low, high

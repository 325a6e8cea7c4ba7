"""The families that have names. All are block models, which have exact densities and are quick to draw from."""

import abc
import math
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
import scipy.sparse

import graphons
from graphons.base import Steps
from netmoments import _checks
from netmoments._text import quoted
from netmoments._types import Array
from netmoments.fitting.families import Bounds, Family, check_within, checked_settings
from netmoments.motifs import Motif
from netmoments.motifs.names import key_of
from netmoments.network import UNDIRECTED, Network, kind_of, link_density

_CHANCE = 0.0, 1.0


class BuiltIn(Family, abc.ABC):
    has_chosen_starts = True
    title: ClassVar[str]

    def __init__(self, network: Network, start: Any, bounds: Any, fixed: Any) -> None:
        self._n, self._density = network.n_nodes, link_density(network)
        own_start, own_bounds, own_fixed = checked_settings(start, bounds, fixed)
        limits, constants = self._limits(), self._constants() | own_fixed
        self._check(own_start, own_bounds, own_fixed)
        free = {name: own_bounds.get(name, ends) for name, ends in limits.items() if name not in constants}
        if not free:
            raise ValueError("every parameter is fixed; to test one given model, pass it to significance as null=")
        self._hold(constants)
        usual = [dict(zip(limits, values, strict=True)) for values in self._usual_starts()]
        starts = [{name: own[name] for name in free} for own in [usual[0] | own_start] * bool(own_start) + usual]
        super().__init__(self.title, self._block_model, UNDIRECTED, starts, free, constants)

    def _check(self, start: Mapping[str, float], bounds: Bounds, fixed: Mapping[str, Any]) -> None:
        limits, constants = self._limits(), self._constants()
        for name in (*start, *bounds, *fixed):
            if name in constants and name not in fixed:
                raise ValueError(f"{quoted(name)} is not fitted; give its value in fixed=")
            if name not in limits and name not in constants:
                raise ValueError(
                    f"{self.title} has no parameter {quoted(name)}; it has {', '.join([*limits, *constants])}"
                )
        numbers = {name: _checks.number(value, quoted(name)) for name, value in fixed.items()}
        for values in (start, numbers, *({name: ends[side] for name, ends in bounds.items()} for side in (0, 1))):
            check_within(values, limits)

    def _constants(self) -> dict[str, Any]:
        """The defaults of the parameters that are never fitted."""
        return {}

    def _hold(self, constants: dict[str, Any]) -> None:
        """Check the values of those parameters, and prepare what depends on them alone."""

    @abc.abstractmethod
    def _limits(self) -> dict[str, tuple[float, float]]: ...

    @abc.abstractmethod
    def _usual_starts(self) -> list[tuple[float, ...]]: ...

    @abc.abstractmethod
    def _blocks(self, **parameters: Any) -> tuple[Any, Array]:
        """The table of chances, and the blocks' shares of the nodes."""

    def _block_model(self, **parameters: Any) -> graphons.Graphon:
        return graphons.BlockModel(*self._blocks(**parameters), name=self.title)

    def chances(self, points: Array, motifs: Sequence[Motif]) -> Array:
        return self._chances([self.named(point) | self.fixed for point in points], motifs)

    def _chances(self, settings: Sequence[dict[str, Any]], motifs: Sequence[Motif]) -> Array:
        tables = (self._blocks(**own) for own in settings)
        return self._summed([Steps(table, (shares, shares)) for table, shares in tables], motifs)


class PlantedPartition(BuiltIn):
    """Equal blocks. Two nodes are linked with chance p within a block, and q between blocks."""

    title = "planted-partition"
    _MOST_BLOCKS = 200

    def _limits(self) -> dict[str, tuple[float, float]]:
        return {"p": _CHANCE, "q": _CHANCE}

    def _constants(self) -> dict[str, Any]:
        return {"blocks": 2}

    def _hold(self, constants: dict[str, Any]) -> None:
        constants["blocks"] = self._n_blocks = _checks.integer(constants["blocks"], "blocks", 2)
        check_within(constants, {"blocks": (2, self._MOST_BLOCKS)})

    def _usual_starts(self) -> list[tuple[float, ...]]:
        others = self._n_blocks - 1
        return [(self._density * (1 + gap * others), self._density * (1 - gap)) for gap in (0.6, -0.6 / others)]

    def _blocks(self, **parameters: Any) -> tuple[Any, Array]:
        is_within = np.eye(self._n_blocks, dtype=bool)
        return np.where(is_within, parameters["p"], parameters["q"]), np.full(self._n_blocks, 1 / self._n_blocks)


class TwoBlocks(BuiltIn):
    """Two blocks of any sizes and chances. The denser one is the core, and `share` is its share of the nodes."""

    title = "two-blocks"
    _PATTERNS = (  # the chances of the core, between and of the periphery, in any unit, and the core's share
        (8, 3, 1, 0.25),
        (30, 10, 1, 0.05),
        (6, 1, 3, 0.3),
        (6, 1, 3, 0.7),
        (2, 6, 1, 0.3),
        (2, 6, 1, 0.7),
    )

    def _limits(self) -> dict[str, tuple[float, float]]:
        return {"core": _CHANCE, "between": _CHANCE, "periphery": _CHANCE, "share": (0.0, 1.0)}

    def _usual_starts(self) -> list[tuple[float, ...]]:
        starts = []
        for *chances, share in self._PATTERNS:
            mean = float(np.dot(chances, [share**2, 2 * share * (1 - share), (1 - share) ** 2]))
            starts.append((*(chance * self._density / mean for chance in chances), share))
        return starts

    def _blocks(self, **parameters: Any) -> tuple[Any, Array]:
        between, share = parameters["between"], parameters["share"]
        table = [[parameters["core"], between], [between, parameters["periphery"]]]
        return np.array(table), np.array([share, 1 - share])

    def doubts_about(self, point: Array) -> list[str]:
        values = self.named(point) | self.fixed
        return [
            "The block called 'core' is the sparser one here, as your fixed values or bounds keep the two from "
            "changing names. So 'share' is not that of the denser block."
        ] * (values["core"] < values["periphery"])

    def in_usual_order(self, points: Array) -> Array:
        """Where the user's bounds or fixed values tell the blocks apart, their names stay."""
        if not {"core", "periphery", "share"} <= set(self.parameters):
            return points
        core, periphery, share = map(self.parameters.index, ("core", "periphery", "share"))
        swapped = points.copy()
        swapped[:, [core, periphery, share]] = np.transpose(
            [points[:, periphery], points[:, core], 1 - points[:, share]]
        )
        is_allowed = ((self.box.low <= swapped) & (swapped <= self.box.high)).all(axis=1)
        return np.where((is_allowed & (points[:, core] < points[:, periphery]))[:, None], swapped, points)


class PowerLaw(BuiltIn):
    """Chung and Lu's model. Two nodes are linked with chance p w w', or 1, where the weights w have a mean of 1.

    The weights have a Pareto density with the given `exponent`, but the greatest, a share `top` of all, are equal.
    Without that, the model's stars would come from hubs that no network of this size holds.
    """

    title = "power-law"
    _STEPS, _NODES_AT_THE_TOP, _GREATEST_TOP = 32, 5, 0.25

    def _limits(self) -> dict[str, tuple[float, float]]:
        return {"p": (0.0, math.inf), "exponent": (1.5, 20.0)}

    def _constants(self) -> dict[str, Any]:
        return {"top": min(self._NODES_AT_THE_TOP / self._n, self._GREATEST_TOP)}

    def _hold(self, constants: dict[str, Any]) -> None:
        if not 0 < constants["top"] < 1:
            raise ValueError(f"'top' is a share of the nodes, above 0 and below 1, not {constants['top']!r}")
        cuts = np.geomspace(constants["top"], 1, self._STEPS)
        self._shares, self._places = np.diff(cuts, prepend=0), np.append(cuts[0], (cuts[1:] + cuts[:-1]) / 2)

    def _usual_starts(self) -> list[tuple[float, ...]]:
        return [(self._density, 3.0), (self._density, 2.0)]

    def _blocks(self, **parameters: Any) -> tuple[Any, Array]:
        weights = self._places ** (-1 / (parameters["exponent"] - 1))
        weights /= weights @ self._shares
        return np.minimum(parameters["p"] * np.outer(weights, weights), 1), self._shares


class Circle(BuiltIn):
    """Nodes lie on a circle of length 1. At a distance d, the short way round, their chance of a link is

        f(d) = p exp(-d^2 / (2 reach^2)).

    The model has blocks at equal steps round the circle, so its densities are integrals by the trapezoidal rule.
    """

    title = "circle"
    # A normal curve that is sampled twice in each deviation has all its sums right to ten digits or more.
    _BLOCKS_A_REACH, _FEWEST_BLOCKS, _REACHES_TO_ZERO = 2, 32, 8
    _NO_WRAPPING = _BLOCKS_A_REACH / _FEWEST_BLOCKS  # below this reach, no small motif goes round the circle
    _WIDEST = 2.0  # the chance then falls by only 3%, so the family comes near a uniform network

    def _limits(self) -> dict[str, tuple[float, float]]:
        return {"p": _CHANCE, "reach": (0.1 / self._n, self._WIDEST)}

    def _usual_starts(self) -> list[tuple[float, ...]]:
        area = math.sqrt(2 * math.pi)
        return [(0.5, self._density / 0.5 / area), (self._density / 0.2 / area, 0.2)]

    def _blocks(self, **parameters: Any) -> tuple[Any, Array]:
        reach = parameters["reach"]
        size = max(math.ceil(self._BLOCKS_A_REACH / reach), self._FEWEST_BLOCKS)
        places, is_banded = np.arange(size), size > 2 * self._FEWEST_BLOCKS
        width = self._BLOCKS_A_REACH * self._REACHES_TO_ZERO
        offsets = np.append(np.arange(width), -np.arange(1, width)) if is_banded else places
        distances = np.minimum(np.abs(offsets), size - np.abs(offsets)) / size
        curve = parameters["p"] * np.exp(-np.square(distances / reach) / 2)
        # The curve has a corner at d = 1/2. There the Euler–Maclaurin formula adds h |f'(1/2)| / 6 for a step h,
        # and |f'(1/2)| = f(1/2) / (2 reach^2).
        curve[distances == 0.5] *= 1 + 1 / (12 * size * reach**2)
        if not is_banded:
            return curve[places[:, None] - places], np.full(size, 1 / size)
        ends = np.repeat(places, offsets.size), (places[:, None] + offsets).ravel() % size
        return scipy.sparse.csr_array((np.tile(curve, size), ends), (size, size)), np.full(size, 1 / size)

    def _chances(self, settings: Sequence[dict[str, Any]], motifs: Sequence[Motif]) -> Array:
        """A narrow curve is a wider one, shrunk: each node of a motif but the first has that much less room."""
        wider = [own | {"reach": max(own["reach"], self._NO_WRAPPING)} for own in settings]
        shrinking = np.array([[own["reach"] / wide["reach"]] for own, wide in zip(settings, wider, strict=True)])
        return super()._chances(wider, motifs) * shrinking ** np.array([motif.n_nodes - 1 for motif in motifs])


FAMILIES: dict[str, type[BuiltIn]] = {own.title: own for own in (PlantedPartition, TwoBlocks, PowerLaw, Circle)}
_BY_KEY = {key_of(name): own for name, own in (FAMILIES | {"core-periphery": TwoBlocks}).items()}


def kind_of_family(name: str) -> type[BuiltIn]:
    if key_of(name) not in _BY_KEY:
        raise ValueError(f"unknown family {quoted(name)}; choose from {', '.join(FAMILIES)}, or give a function")
    return _BY_KEY[key_of(name)]


def named(name: str, network: Network, start: Any, bounds: Any, fixed: Any) -> Family:
    if kind_of(network) != UNDIRECTED:
        raise ValueError(
            f"the built-in families are undirected, but the network is {kind_of(network)}; "
            "give a function that returns a model of that kind"
        )
    return kind_of_family(name)(network, start, bounds, fixed)

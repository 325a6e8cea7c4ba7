"""Several thresholds or densities, at each of which one input is cut although it is read and sorted only once."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from netmoments import _checks
from netmoments.network import Network, changed, storage_of

CUT_OPTIONS = "density", "threshold"
_OF_THE_EDGES = "indptr", "indices", "states", "values", "merges_directions"


class Cuts(NamedTuple):
    option: str
    values: tuple[float, ...]  # rising

    @classmethod
    def among(cls, options: Mapping[str, Any]) -> "Cuts | None":
        """Those of reading options in which the density or the threshold is a list."""
        for option in CUT_OPTIONS:
            if (given := options.get(option)) is not None and np.ndim(given) > 0:
                values = sorted(_checks.number(value, f"each {option}") for value in np.ravel(np.array(given, object)))
                if not values or len(set(values)) < len(values):
                    raise ValueError(f"{option} must list different values, and at least one, not {values}")
                if option == "density" and not 0 < values[0] <= values[-1] <= 1:
                    raise ValueError(f"each density is a share of the pairs to keep, such as 0.1, unlike {values}")
                return cls(option, tuple(values))
        return None


@dataclasses.dataclass
class Cutting:
    """Stands for the option while one input is read, and collects the network of each cut."""

    cuts: Cuts
    networks: list[Network] = dataclasses.field(default_factory=list)
    ranking: Any = None  # of the weights, once it is made

    def like(self, first: Network) -> list[Network]:
        """Each cut's edges and remarks, with all that the reader went on to do to the first."""
        built = self.networks[0]
        notes = [text for text in first.notes if text not in built.notes]
        warnings = [text for text in first.warnings if text not in built.warnings]
        return [
            changed(
                first,
                **{name: getattr(storage_of(own), name) for name in _OF_THE_EDGES},
                notes=[*own.notes, *notes],
                warnings=[*own.warnings, *warnings],
            )
            for own in self.networks
        ]

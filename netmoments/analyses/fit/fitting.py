"""Which model of a family matches a network's motifs, and whether it explains them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._types import Array, Seed
from netmoments.analyses.fit import words
from netmoments.execution.blas import blas_limit
from netmoments.execution.runner import Runner
from netmoments.fitting import built_in, families
from netmoments.fitting.estimation import estimate
from netmoments.fitting.moments import DEFAULT_MOTIFS, Moments
from netmoments.measure.preparation import prepare, with_used_values
from netmoments.motifs import Request
from netmoments.network import Network, kind_of, link_density, outline_of, storage_of
from netmoments.readers import network_of
from netmoments.results.fit import Fit, Fitted, FittedMotif
from netmoments.results.words import row_names

_HALF_A_COPY = 0.5
_FEWEST_RESAMPLES = 39  # with fewer, no refit lies at the end of a 95% interval


@shared_parameters
def fit(
    graph: Any,
    family: str | Callable[..., Any],
    *,
    start: Mapping[str, float] | None = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    fixed: Mapping[str, Any] | None = None,
    motifs: Any = None,
    n_resamples: int = 199,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Fit:
    """Estimate a model's parameters by matching its motif counts to the network's, and test the misfit.

    No node is assigned to a block or a position. Networks are drawn from the fitted model and fitted
    in turn, which gives the parameters' intervals and the p-value.

    Parameters
    ----------
    {graph}
    family : str or function
        `planted-partition`, `two-blocks`, `power-law` or `circle`; or a function that takes the
        parameters by name and returns a model from `graphons` of the network's kind.
    start, bounds
        By parameter, a first guess and the pair of its least and greatest values. Your function is
        called anywhere between the bounds, and a parameter without any may take any value. The
        built-in families need neither.
    fixed
        By parameter, a value that is passed to the family and not fitted.
    motifs
        The motifs to match, with the edge. By default they are seven or eight of up to four nodes.
    n_resamples
        The number of networks that are drawn and refitted. The least p-value is 1 over one more.
    {rng}
    {running}

    Returns
    -------
    Fit
        The parameters with their intervals, the fitted model, the p-value, and each motif against the model.

    Raises
    ------
    ValueError
        If the network has weights or signs, if it is not of the model's kind, or if the closest
        model has a chance above 1. An exception in `family` arrives as it was raised.

    See Also
    --------
    significance : Tests each motif against one given null model.

    References
    ----------
    Bickel, Chen and Levina (2011), "The method of moments and degree distributions for network models".

    Examples
    --------
    >>> import graphons
    >>> network = graphons.BlockModel([[0.4, 0.1], [0.1, 0.4]]).sample(300, rng=0)
    >>> found = fit(network, "planted-partition", rng=0)
    >>> round(found.parameters["p"], 1), round(found.parameters["q"], 1)
    (0.4, 0.1)
    """
    n_resamples = _checks.resamples(n_resamples, _FEWEST_RESAMPLES)
    seed = _checks.seed(rng)
    if isinstance(family, str):
        built_in.kind_of_family(family)  # a wrong name is refused before a long read
    elif not callable(family) or hasattr(family, "homomorphism_density"):
        raise TypeError(
            "family must be a name, or a function from parameters to a model; "
            "to test one given model, pass it to significance as null="
        )
    runner = Runner(workers, executor, progress)
    if motifs is None:
        graph = network_of(graph)
        motifs = DEFAULT_MOTIFS[kind_of(graph)]
    network, targets = prepare(graph, Request(motifs))
    storage_of(network).seen.refuse("a fit")
    _check_network(network)
    moments = Moments(network, targets)
    network = with_used_values(network, targets)
    counts = moments.count(network, runner.threads())
    if isinstance(family, str):
        chosen = built_in.named(family, network, start, bounds, fixed)
    else:
        chosen = families.of_a_user(family, kind_of(network), start, bounds, fixed)
    observed = np.log1p(np.array(counts, float))
    with blas_limit(1):  # the matrices are small, and the last digits must not depend on the number of threads
        estimated = estimate(chosen, network, moments, observed, n_resamples, seed, runner)
    rows = _against_the_model(moments, counts, observed, estimated.simulated)
    z_scores = {name: row.z_score for name, row in zip(row_names(moments.motifs), rows, strict=True)}
    outline = outline_of(network)
    fitted = Fitted(
        outline=outline,
        family=chosen.name,
        fixed=chosen.fixed,
        parameters=list(chosen.parameters),
        estimate=estimated,
        model=chosen.model(estimated.point),
        seed=seed,
        verdict=words.verdict(estimated, observed, z_scores),
        warnings=[*outline.warnings, *words.warnings(chosen, estimated, outline)],
    )
    return Fit(rows, fitted)


def _against_the_model(moments: Moments, counts: Sequence[int], observed: Array, simulated: Array) -> list[FittedMotif]:
    """`observed` and each row of `simulated` hold log(1 + count) for each motif.

    A z-score is on that scale, once each simulated network is brought to the observed edge density. Half a copy is
    added to each standard deviation in quadrature, so that a count which never varies has a finite one.
    """
    normalised = moments.normalized(observed)
    low, median, high = np.quantile(moments.normalized(simulated), [0.025, 0.5, 0.975], axis=0)
    logarithms = moments.at_the_density_of(observed, simulated)
    means = logarithms.mean(axis=0)
    deviations = np.hypot(logarithms.std(axis=0, ddof=1), _HALF_A_COPY * np.exp(-means))
    z_scores = (observed - means) / deviations
    return [
        FittedMotif(
            motif=motif.name,
            count=counts[place],
            observed=float(normalised[place]),
            fitted=float(median[place]),
            low=float(low[place]),
            high=float(high[place]),
            z_score=float(z_scores[place]),
            _target=motif,
        )
        for place, motif in enumerate(moments.motifs)
    ]


def _check_network(network: Network) -> None:
    if network.weighted or network.signed:
        raise ValueError("a fit matches plain counts of motifs; read the network without weighted=True or signed=True")
    if network.edge_types:
        raise ValueError("a fit matches plain counts of motifs; read the network without edge_types=")
    if not network.n_edges or (link_density(network) == 1 and not network.directed):
        raise ValueError(
            f"the network has {'every possible edge' if network.n_edges else 'no edges'}, so there is nothing to fit"
        )

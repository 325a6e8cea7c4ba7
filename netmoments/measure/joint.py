"""What holds of a network's moments together: their correlations, and intervals that all hold at once."""

from netmoments._types import Array
from netmoments.inference import joint
from netmoments.inference.sampled_whole import SampledWhole
from netmoments.inference.variance import correlations
from netmoments.measure.measurement import Measurement


def correlations_of(measurement: Measurement) -> Array:
    statistics = [moment.details.statistic for moment in measurement.moments.values()]
    effects = [statistic.effects() for statistic in statistics]
    coefficients = [statistic.coefficients() for statistic in statistics]
    of_nodes = correlations(effects, coefficients, statistics[0].graph)
    setting = measurement.first.setting
    if setting.population_size is None or setting.outline.seen.is_whole:
        return of_nodes
    whole = SampledWhole.checked(setting.population_size, measurement.first.details.network)
    return whole.correlations(statistics, of_nodes)


def simultaneous_limits(measurement: Measurement, level: float) -> dict[str, tuple[float, float]]:
    """Each interval reaches as far as the quantile of the largest of normal variables with those correlations."""
    moments = measurement.moments
    statistics = [moment.details.statistic for moment in moments.values()]
    z = joint.critical_value(correlations_of(measurement), statistics, level)
    return {name: joint.limits(moment.law, moment.details.statistic, z) for name, moment in moments.items()}

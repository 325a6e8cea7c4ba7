"""From a motif's counts to the variance, the confidence limits and the warnings of a statistic.

The nodes of a network are taken to be a random sample from a population, and the target is a density in that
population, or a ratio of densities. docs/methods.md has the whole method, in the symbols that are used here.

The default interval, in reading order:

    variance        The jackknife variance, corrected for the noise that it counts too often
    noise           That noise, as a random graph forecasts it (Hoeffding's decomposition)
    laws            Wilson's score interval, and the other curves of confidence limits
    interval        The allowances for skew, with all the fitted constants
    statistics      Densities, totals and ratios, which bring those four together
    summary         The few numbers that a result keeps of its statistic
    regime          What drives the variance, in words, and the warnings

What it does in special cases:

    second_order    In a ratio, the variance from pairs of nodes is measured
    curvature/      Nearly balanced blocks, where a density is near a minimum or a maximum
    valued_noise    The random graph for weights, signs and types, with `pair_laws` and `placements`
    heavy_copies    Very unequal weights
    population      A sample from a whole network of known size
    corrected       A network seen in part: densities over the chance that a copy is seen
    edge_sampling   The variance from sampled edges, from which `sampled_whole` makes the interval for a whole network
    joint           Intervals that all hold at once

Other methods:

    printed         The paper's three procedures
    bootstrap       The studentised bootstrap over nodes, with `recounting`
    monte_carlo     P-values from random replicates, and adjustments for many tests

Several networks:

    thinning        An induced motif at a common edge density
    differences/    Two networks, independent or on the same nodes
    regression/     Permutation tests for groups of networks and for covariates
"""

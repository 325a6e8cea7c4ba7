"""Null models: the random networks that `significance` compares an observed one with. The modules, in reading order:

    `base`         what every null provides
    `choice`       a user's `null` and its options -> one of the classes below
    `groups`       a user's `groups` -> a number for each node
    `allowed`      a user's `allowed` -> the pairs that may be linked, by way of `pair_tables`
    `places`       a user's `positions` or `distances` -> a `space`. `coordinates` reads a table of them

Nulls that are drawn directly
    `independent`  the same number of edges, or a model from `graphons`
    `dealing`      how the observed values go to new edges
    `shuffled`     the same edges, with their values or the nodes' types permuted

Nulls that need a Markov chain
    `degrees`      the same degrees. Its kernels are in `_swaps`
    `constrained`  the same degrees, on allowed pairs or with like lengths. Its kernel is in `_constrained`
    `space`        what is kept of the edges' lengths
    `triads`       the same degrees and triad census. Its kernels are in `_triads`

Nulls that a user supplies
    `given`        networks, or a function that makes one
    `chances`      a matrix with the chance of each edge

docs/significance.md describes the nulls and the chains.
"""

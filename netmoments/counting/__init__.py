"""Counts a motif's copies in a network, in all and at each node.

A *copy* is a subgraph that is isomorphic to the motif. The result of a count is a `Tally`, which is all that inference
sees. `exact/` counts every copy, `sampled/` estimates from some tuples of nodes, and `plan.py` chooses between them.
`observed` and `observed_tally` allow for unknown pairs, and `by_edge` counts at each edge.
"""

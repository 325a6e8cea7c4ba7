"""One exact counter for many motifs, which never meets their copies one by one.

It counts homomorphisms of small *patterns*, and combines those counts into copies. The work passes these modules:

1. `patterns` writes a motif's copies as an integer combination of the sums of patterns.
2. `elimination` turns each pattern's sum into a formula, built from the operations in `formulas`.
`edge_elimination` does the same for counts at edges.
3. `program` puts the formulas in order, so that each part is evaluated once. `recipes` keeps all of this, which does
not depend on the network.
4. `running` evaluates a program on a network's `rows`, with the `inputs` that the network supplies.

`costs` forecasts the work, `bounds` the size of the counts, and `counts` is what other code calls.
"""

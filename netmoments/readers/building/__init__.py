"""Links in memory -> `Network`: labels, weights, sides and directions, whatever the input was.

A *link* is one row of a list or one entry of a matrix, as the input has it. Links become the network's *edges* in
`policy.build`, with the help of the other modules:

- `labels`, `listed_nodes`, `sides` and `types` settle the nodes, and `doubtful_labels` and `coded_ends`
  find those that may be none.
- `missing`, `repeats`, `values` and `weights` settle which links are edges, and what values they keep.
- `layers` does so for each type of edge, and joins the results.
- `unknown` settles which pairs were observed, where missing ties are kept as unknown. `named_nodes` adds
  the silent or tested nodes that a list lacks.
- `correlations` judges whether the weights are correlations.
- `pairs`, `ordering` and `_csr` sort the edges into compressed sparse rows (CSR).

`matrices`, `sparse` and `cutting` take in matrices, and skip `policy.build` where that changes nothing.
"""

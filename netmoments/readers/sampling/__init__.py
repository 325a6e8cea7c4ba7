"""`sample_edges=`: a sample of the edges, which is taken while a list of any size is read.

- `fates`: whether a pair is kept, by a hash of its labels.
- `sample`: the nodes and the kept rows of some chunks, which merge into those of the whole list.
- `text_chunks`, `frame_chunks`: text, and Parquet files or a dask frame, a chunk at a time.
- `reader`: finds the parts of an input, shares them out, and builds the network.
- `in_memory`: the same sample of a network that was read whole.
"""

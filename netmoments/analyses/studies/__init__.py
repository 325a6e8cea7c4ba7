"""Studies in which the networks are the units: `groups` and `regression`, and what those two need.

`counting` measures the networks or takes earlier results. `subject_rows` finds each network's row in a table of
subjects, by `subject_names` or `subject_numbers`, and `design` turns those rows into a linear model.
"""

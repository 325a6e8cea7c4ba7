"""Studies in which the networks are the units: `groups` and `regression`, and what those two need.

`counting` measures the networks or takes earlier results. `subject_rows` finds each network's row in a table of
subjects, and `design` turns those rows into a linear model. To find a row, `subject_search` compares each of the
`subject_columns` with the `subject_names` or the `subject_numbers`, and `subject_checks` looks for rival columns.
"""

"""Network + motifs -> `Measurement`: all that one network contributes to any analysis.

In reading order:

- `options` holds what the user asked for, and the `Task` that this becomes once a network's targets are known.
- `preparation` reads an input, and finds the targets in it.
- `densities` counts the copies, and makes a `Statistic` of each target.
- `partial` says what must be counted in a network that was seen in part, and what cannot be asked of one.
- `measure` gives each statistic its law, and keeps what later steps need as a `Measurement`, defined in `measurement`.
- `plain` is a short way to the same for the commonest call.
- `joint` has the correlations of the moments, and intervals that hold together.
- `many` measures a collection of networks in parallel, as a `MeasuredNetworks`, defined in `collection`.
"""

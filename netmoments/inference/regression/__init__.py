"""Does one effect, such as a group or an age, explain values that were measured on many networks?

This is the routine behind `regress` and `compare_groups`. The modules, in reading order:

    `linear_model`  the linear model, and the contrasts of the effect as weighted sums of the networks' values
    `sandwich`      the HC2 and CR2 variances of those contrasts, and their degrees of freedom
    `arrangements`  the permutations, or flips of signs, that the test goes through
    `statistic`     a contrast's studentised statistic in each arrangement, under any hypothesis
    `fitted`        the estimates, errors and residuals of each column of values
    `step_down`     max-T p-values, which allow for many tests
    `inversion`     a confidence limit as the farthest hypothesis that the test does not reject
    `permutation`   the test and its intervals, which put all of these together
    `other_levels`  further such tests, which keep a third level's shape out of a contrast
    `many_columns`  the same p-values by a kernel, for a column at each node
    `uneven_skew`   a check of those columns for a skew that permutations do not reproduce
    `uneven_spread` and one for spreads that follow the design
    `far_tail`      which of those hazards a study has, for its warning

docs/methods.md has the formulas, under "Regression".
"""

"""The p-values of plain textbook tests, which set the standard for a test's power. None uses the library."""

import warnings

import numpy as np
import scipy.stats


def welch(first, second):
    with warnings.catch_warnings(action="ignore"):  # values that are all equal give NaN, which rejects nothing
        return scipy.stats.ttest_ind(first, second, equal_var=False).pvalue


def paired_t(first, second):
    with warnings.catch_warnings(action="ignore"):
        return scipy.stats.ttest_rel(first, second).pvalue


def least_squares(values, column, others):
    """The t test of one column's coefficient. `others` are the rest of the model, with any constant."""
    both = np.column_stack([values, column])
    fit, _, rank, _ = np.linalg.lstsq(others, both, rcond=None)
    y, x = (both - others @ fit).T
    slope = x @ y / (x @ x)
    df = len(y) - rank - 1
    standard_error = np.sqrt(np.square(y - slope * x).sum() / df / (x @ x))
    return 2 * scipy.stats.t.sf(abs(slope) / standard_error, df)


def of_an_effect(frame, values, covariates):
    """The test of a slope on frame.effect, or of its level "1" against "0". frame.who holds the subjects.

    It is Welch's or the paired t where there are no covariates, and otherwise least squares: with an intercept for each
    subject if the effect varies within subjects, and else on the subjects' means.
    """
    is_factor = frame.effect.dtype.kind != "f"
    who = np.unique(frame.who, return_inverse=True)[1]
    of_subject = np.eye(who.max() + 1)[who]
    if is_factor:
        levels = frame.effect.to_numpy().astype(int)
        columns = np.eye(levels.max() + 1)[levels][:, 1:]
    else:
        columns = frame.effect.to_numpy()[:, None]
    table = np.column_stack([values, columns, *(frame[name] for name in covariates)])
    means = of_subject.T @ table / of_subject.sum(axis=0)[:, None]
    is_within = not np.allclose(means[who, 1], table[:, 1])
    if is_factor and not covariates and not is_within:
        level_of_subject = levels[np.unique(who, return_index=True)[1]]
        return welch(means[level_of_subject == 1, 0], means[level_of_subject == 0, 0])
    if is_factor and not covariates:
        _, at_one, at_zero = np.intersect1d(who[levels == 1], who[levels == 0], return_indices=True)
        if at_one.size == min(np.sum(levels == 0), np.sum(levels == 1)):
            return paired_t(values[levels == 1][at_one], values[levels == 0][at_zero])
    if is_within:
        return least_squares(values, table[:, 1], np.column_stack([table[:, 2:], of_subject]))
    return least_squares(means[:, 0], means[:, 1], np.column_stack([means[:, 2:], np.ones(len(means))]))


def of_edge_densities(first, second):
    """Hoeffding's z test for two adjacency matrices. A density's variance is 4 / n times that of the nodes' own."""
    shares = [matrix.sum(axis=1) / (len(matrix) - 1) for matrix in (first, second)]
    variance = sum(4 * np.var(of_nodes, ddof=1) / of_nodes.size for of_nodes in shares)
    return 2 * scipy.stats.norm.sf(abs(shares[0].mean() - shares[1].mean()) / np.sqrt(variance))

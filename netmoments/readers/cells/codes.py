"""Numbers such as -999 that stand for a missing value. Weights, covariates and coordinates are judged alike."""

import numpy as np

from netmoments._types import Array

_LONG_CODES = (777, 888, 997, 998, 999, 7777, 8888, 9997, 9998, 9999, 99999)
_SHORT_CODES = (9, 77, 88, 97, 98, 99)
_CODES = frozenset([*_LONG_CODES, *_SHORT_CODES])


def may_hold_codes(least: float, greatest: float) -> bool:
    """A quick look at the two ends of some values, at one of which any far code lies."""
    return float(greatest) in _CODES or -float(least) in _CODES


def far_codes(values: Array, *, may_be_counts: bool = False) -> Array:
    """The usual codes among the values that are further from all the others than those are spread.

    Counts can have a long tail, so among whole numbers that `may_be_counts` no short code of their sign is suspected.
    """
    values = values[np.isfinite(values)].astype(float)
    if not values.size or not may_hold_codes(values.min(), values.max()):
        return np.empty(0)
    is_code = np.isin(np.abs(values), list(_CODES))
    others = values[~is_code]
    if not others.size or not (spread := np.ptp(others)):
        return np.empty(0)
    codes = np.unique(values[is_code])
    codes = codes[(codes < others.min() - spread) | (codes > others.max() + spread)]
    if may_be_counts and not (others % 1).any():
        return codes[~np.isin(np.abs(codes) if others.min() < 0 else codes, _SHORT_CODES)]
    return codes

"""Which calls are tried as Python."""

import numpy as np

from netmoments.interpreter.calls import Allowance


def test_beside_large_work_only_brief_calls_on_short_arrays_are_tried():
    allowance = Allowance()
    short = (np.empty(10),)
    one_for_each_node = ((np.empty(allowance.most_elements_beside_large_work), np.empty(1)),)
    allowance.charge("slow", 2 * allowance.seconds_beside_large_work)
    assert allowance.admits("quick", one_for_each_node)
    assert allowance.admits("slow", short)

    assert not allowance.admits("quick", (np.empty(allowance.most_elements + 1),))
    assert not allowance.admits("quick", one_for_each_node)
    assert not allowance.admits("slow", short)
    assert allowance.admits("quick", short)

    allowance.charge("slow", allowance.seconds_left)
    assert not allowance.admits("quick", short)

"""One call of a kernel as Python, and the allowance of time that a process has for such calls.

Once the allowance is spent, the work is evidently not small, and all further kernels are compiled. So the most that is
lost by trying is that allowance. A process that has met a large network is also one for which speed matters. There the
kernels that never see its arrays run as Python only briefly, which is enough for one analysis.
"""

import dataclasses
import time
from typing import Any

import numpy as np

from netmoments.interpreter import translation
from netmoments.interpreter.arrays import Journal, to_kernel, to_python
from netmoments.interpreter.numbers import Declined

_SECONDS_TO_GET_HERE = 2e-4  # numba first looks for machine code, in memory and on disk


@dataclasses.dataclass
class Allowance:
    seconds_left: float = 3.0  # a third of what compiling one analysis takes
    seconds_a_call: float = 0.7
    most_elements: int = 50_000  # in all the arrays of a call. With more it would seldom end in time
    most_elements_beside_large_work: int = 5_000  # a longer array most likely has a value for each of its nodes
    seconds_beside_large_work: float = 0.3  # for each kernel
    has_met_large_work: bool = False
    spent_by: dict[Any, float] = dataclasses.field(default_factory=dict)

    def admits(self, kernel: Any, arguments: tuple[Any, ...]) -> bool:
        """Whether this call may be tried."""
        n_elements = _n_elements(arguments)
        self.has_met_large_work |= n_elements > self.most_elements
        if self.has_met_large_work:
            has_had_its_share = self.spent_by.get(kernel, 0.0) > self.seconds_beside_large_work
            if has_had_its_share or n_elements > self.most_elements_beside_large_work:
                return False
        return self.seconds_left > 0

    def charge(self, kernel: Any, seconds: float) -> None:
        seconds += _SECONDS_TO_GET_HERE
        self.seconds_left -= seconds
        self.spent_by[kernel] = self.spent_by.get(kernel, 0.0) + seconds


allowance = Allowance()


def run(kernel: Any, arguments: tuple[Any, ...]) -> Any:
    """What the compiled kernel would return. If it is `Declined`, the arguments are left as they were."""
    started = time.perf_counter()
    translation.clock.deadline = started + allowance.seconds_a_call
    journal: Journal = []
    try:
        return to_python(translation.translated(kernel)(*to_kernel(arguments, journal)))
    except Exception as error:  # such as a division by zero, where compiled code goes on
        for array, place, old in reversed(journal):
            array[place] = old
        raise Declined(f"{type(error).__name__}: {error}") from error
    finally:
        allowance.charge(kernel, time.perf_counter() - started)


def _n_elements(value: Any) -> int:
    if isinstance(value, tuple):
        return sum(map(_n_elements, value))
    return value.size if isinstance(value, np.ndarray) else 0

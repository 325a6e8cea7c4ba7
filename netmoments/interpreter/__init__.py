"""Runs a kernel as Python, so that a small network need not wait for machine code.

Compiling the kernels of one analysis takes seconds, and running them as Python on a small network takes milliseconds.
Python and numpy do not calculate as numba does, though, and a result must not depend on which of them ran. So a kernel
runs here with numba's arithmetic, bit for bit, and is *declined* wherever that is not known or takes too long. It is
then compiled after all.

- `numbers`: numba's rules for whole numbers and powers.
- `arrays`: an array as a kernel sees it, whose changes can be undone.
- `library`: the part of numpy, `math` and the built-in functions that a kernel may use here.
- `translation`: makes a Python function of a kernel's source and those three.
- `calls`: one call, within the time that the process has left for this.
"""

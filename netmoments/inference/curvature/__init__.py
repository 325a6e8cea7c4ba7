"""How a statistic curves as the shares of a network's blocks change, and what that does to its interval.

A density is a polynomial in the blocks' shares. Where it is near a minimum or a maximum, as with two communities of
nearly one size, the nodes' effects are small although other samples would differ. `embedding` and `blocks` find the
blocks, `hessian` the curvature in their shares, and `bend` its effect on the limits.
"""

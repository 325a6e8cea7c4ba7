"""Simulation studies on graphons, and the baselines that they compare against."""

from netmoments.experiments.simulation import simulate
from netmoments.experiments.study import Study
from netmoments.experiments.truth import true_moment

__all__ = ["Study", "simulate", "true_moment"]

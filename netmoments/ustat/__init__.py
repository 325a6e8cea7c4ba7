"""Intervals and tests for U-statistics at a chosen cost of n**alpha kernel evaluations."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)  # the names are in __init__.pyi

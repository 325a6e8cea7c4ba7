"""The method of moments: a family of models and a network's motif counts -> parameters, their spread and the misfit."""

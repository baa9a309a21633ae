"""Kernels for problems too large for a matrix."""

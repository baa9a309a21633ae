"""Instances too large for a matrix."""

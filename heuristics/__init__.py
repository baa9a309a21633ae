"""Numba algorithms on plain arrays. Nothing here knows of files, the terminal or solvers."""

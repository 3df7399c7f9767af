"""Compiled kernels for full-size matrices."""

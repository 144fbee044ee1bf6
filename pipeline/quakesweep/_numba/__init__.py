"""Helpers for code that Numba compiles: JIT decorators, and SIMD arithmetic."""

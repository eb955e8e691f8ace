"""The continuous-time walk by SciPy: its true evolution, and the product of its slices."""

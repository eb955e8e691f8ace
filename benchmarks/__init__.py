"""Every performance figure, as ratios from one run: ``python -m benchmarks``."""

"""Compiling for a device, and simulating with its noise model."""

"""Compiling for a device, and rehearsing under its noise model."""

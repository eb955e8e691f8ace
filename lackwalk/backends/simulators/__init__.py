"""Noiseless simulation of a walk's gates on this machine."""

"""Drawings of the blocks, and a lesson generated for any instance."""

from lackwalk.teach.drawing import block_circuit, draw
from lackwalk.teach.lesson import explain

__all__ = ["block_circuit", "draw", "explain"]

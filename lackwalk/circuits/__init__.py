"""The walk as Qiskit gates. Nothing here is built from a reference matrix."""

"""The classical reference. It imports no Qiskit and shares no mathematics with the circuits."""

from lackwalk.reference import bipartite as bipartite  # It registers its solver.
from lackwalk.reference import graph_peaks as graph_peaks  # So does this.
from lackwalk.reference import one_set, symmetric
from lackwalk.reference.any_graph import GraphWalk
from lackwalk.reference.continuous import steps as _steps  # noqa: F401  And this.
from lackwalk.reference.exact import success_curve, success_probability
from lackwalk.reference.invariant import Subspace, subspace
from lackwalk.reference.matrices import ArcMatrices, arc_matrices
from lackwalk.reference.peak import Peak, best_peak, first_peak
from lackwalk.reference.walk import MatrixFreeWalk

__all__ = [
    "ArcMatrices",
    "GraphWalk",
    "MatrixFreeWalk",
    "Peak",
    "Subspace",
    "arc_matrices",
    "best_peak",
    "first_peak",
    "one_set",
    "subspace",
    "success_curve",
    "success_probability",
    "symmetric",
]

"""Pictures of graphs, curves, matrices and results."""

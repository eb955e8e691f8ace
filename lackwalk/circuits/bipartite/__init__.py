"""The blocks of a walk on a complete bipartite graph."""

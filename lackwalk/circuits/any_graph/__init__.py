"""The blocks of a walk on any graph."""

"""Boolean formulas, read from text or from DIMACS CNF. Nothing here knows of circuits."""

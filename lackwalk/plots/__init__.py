"""Pictures of graphs, curves, sweeps and results, drawn without touching Matplotlib's global state."""

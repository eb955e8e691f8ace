"""What a run found, wherever it ran."""

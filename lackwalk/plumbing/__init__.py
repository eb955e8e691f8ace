"""What knows nothing of walks: input, files, display, progress and the machine's limits."""

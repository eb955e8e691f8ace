"""``one-hot`` on a chip: its routing, its compiled circuit, and its noisy simulation."""

"""Users' own oracles: read, checked, and put under the walk's control."""

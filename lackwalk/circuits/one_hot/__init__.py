"""The gates of the encoding ``one-hot``."""

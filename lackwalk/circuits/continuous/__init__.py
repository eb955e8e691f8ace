"""The gates of the continuous-time walk."""

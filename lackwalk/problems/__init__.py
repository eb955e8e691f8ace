"""The kinds of search, as frozen and checked values."""

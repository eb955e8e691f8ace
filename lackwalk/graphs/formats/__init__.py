"""One module for each format of graph file. Each gives a ``Listing``, or raises a ValueError."""

"""What a search costs: its gates, its oracle calls, and its size before it is built."""

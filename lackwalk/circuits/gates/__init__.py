"""The tools that every block is made with: placed gates, ladders, signs and preparations."""

"""Files to and from any other provider: circuits out, counts in."""

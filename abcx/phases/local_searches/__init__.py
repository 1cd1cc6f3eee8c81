"""Local searches: parts that run once in each cycle."""

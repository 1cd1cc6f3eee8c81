"""Moves: what a bee does at its source."""

"""Artificial Bee Colony variants."""

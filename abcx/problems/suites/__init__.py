"""The papers' and the competitions' suites."""

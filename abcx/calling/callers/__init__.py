"""The ways to have several calls of an objective under way. Each is a `Caller`."""

"""From a YAML config and its options to a checked plan."""

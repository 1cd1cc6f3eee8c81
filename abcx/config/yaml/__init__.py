"""YAML text, read into nodes that know their lines."""

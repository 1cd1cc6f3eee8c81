"""Each file format, read into sheets of text."""

"""Each layout of a sheet, read into the rows of the tidy table."""

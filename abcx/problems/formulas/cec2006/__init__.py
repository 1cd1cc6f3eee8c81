"""The 24 problems of CEC 2006."""

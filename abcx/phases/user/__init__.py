"""Parts that users write."""

"""What the runner does for an objective that is slow, noisy, works through files or hangs."""

"""Tables with a header that hold single runs, or logs of their progress."""

"""Starting and ending processes: `parent.py` is one side of their pipes, and `child.py` the other."""

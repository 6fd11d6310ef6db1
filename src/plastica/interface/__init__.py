"""The two ways in: the command line, and ``plastica.run`` for Python."""

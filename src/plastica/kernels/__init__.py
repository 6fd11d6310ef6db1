"""Compiled loops over plain arrays. They trust their arguments: callers check shapes and values."""

"""Numbers that describe predictions and reservoirs."""

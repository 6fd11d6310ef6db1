"""Statistics, verdicts, tables and figures, all made from a run's stored files."""

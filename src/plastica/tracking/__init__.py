"""MLflow, which mirrors a run's files."""

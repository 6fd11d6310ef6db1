"""The command line: planning a sweep, running its trials, and mirroring them to MLflow."""

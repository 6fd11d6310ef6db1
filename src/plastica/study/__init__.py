"""A study: its arms, references, searches, statistics and record. It knows no Hydra or MLflow."""

"""The paragraph that states a run's method, with its sources."""

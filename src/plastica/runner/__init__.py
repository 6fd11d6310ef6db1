"""From overrides to stored trials: planning, launching, tuning and reuse."""

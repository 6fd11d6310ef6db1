source: Cazalets and Dambre 2023
citation: >-
  T. Cazalets and J. Dambre (2023). An homeostatic activity-dependent structural plasticity
  algorithm for richer input combination.
trials: 10 # behind each published mean
readings: cazalets_readings
calibrated: # each setting that was picked by its outcome, and what depends on it
  extra drive: {task: assembly, task.extra_drive: 1.0}

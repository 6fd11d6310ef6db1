source: Cazalets and Dambre 2023
citation: >-
  T. Cazalets and J. Dambre (2023). An homeostatic activity-dependent structural plasticity
  algorithm for richer input combination.
trials: 10 # behind each published mean
readings: cazalets_readings

source: Morales et al. 2021
citation: >-
  G. B. Morales, C. R. Mirasso and M. C. Soriano (2021). Unveiling the role of plasticity rules in
  reservoir computing. Neurocomputing.
trials: 20 # behind each published mean
readings: morales_readings
calibrated: # each setting that was picked by its outcome, and what depends on it
  scoring on the training input: {metric: mc_in_sample}

source: Morales et al. 2021
citation: >-
  G. B. Morales, C. R. Mirasso and M. C. Soriano (2021). Unveiling the role of plasticity rules in
  reservoir computing. Neurocomputing.
trials: 20 # behind each published mean
readings: morales_readings

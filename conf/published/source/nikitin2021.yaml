source: Nikitin et al. 2021
citation: >-
  O. Nikitin, O. Lukyanova and A. Kunin (2021). Constrained plasticity reserve as a natural way to
  control frequency and weights in spiking neural networks. Neural Networks.
trials: 100 # behind each published mean
readings: nikitin_readings

source: Nikitin et al. 2021
citation: >-
  O. Nikitin, O. Lukyanova and A. Kunin (2021). Constrained plasticity reserve as a natural way to
  control frequency and weights in spiking neural networks. Neural Networks.
trials: 100 # behind each published mean
readings: nikitin_readings
calibrated: # each setting that was picked by its outcome, and what depends on it
  sign of STDP: {model: izhikevich}
  pairing of spikes: {model: izhikevich}
  rate window: {rule: [hss, ffda, ppd, esn_control]}
  transfer speed: {rule: [ffda, ppd, esn_control]}

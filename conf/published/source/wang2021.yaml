source: Wang et al. 2021
citation: >-
  X. Wang, Y. Jin and K. Hao (2021). Synergies between synaptic and intrinsic plasticity in echo
  state networks. Neurocomputing.
trials: 30 # behind each published mean
readings: wang_readings

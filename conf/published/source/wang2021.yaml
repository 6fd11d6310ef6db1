source: Wang et al. 2021
citation: >-
  X. Wang, Y. Jin and K. Hao (2021). Synergies between synaptic and intrinsic plasticity in echo
  state networks. Neurocomputing.
trials: 30 # behind each published mean
readings: wang_readings
calibrated: # each setting that was picked by its outcome, and what depends on it
  epochs: {rule: [anti_oja, ip_exponential, synergistic, ip_subtracted, synergistic_subtracted]}
  weights that learn: {rule: [anti_oja, synergistic, synergistic_subtracted]}
  EEG split: {task: eeg_eye, task.split: shuffled}

_target_: plastica.models.ExcitatoryTopology
density: 0.1
spectral_radius: 0.95
_search_:
  spectral_radius: {low: 0.3, high: 1.6}

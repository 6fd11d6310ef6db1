defaults:
  - source/cazalets2023@_here_
  - _self_

table: Table I
title: spectral radius after 15,000 steps
row_header: [β]
columns:
  - {label: ρ = 0.1, rule.target_rate: 0.1, metric: spectral_radius, role: descriptive}
  - {label: ρ = 0.5, rule.target_rate: 0.5, metric: spectral_radius, role: descriptive}
  - {label: ρ = 0.7, rule.target_rate: 0.7, metric: spectral_radius, role: descriptive}
  - {label: ρ = 0.8, rule.target_rate: 0.8, metric: spectral_radius, role: descriptive}
  - {label: ρ = 0.95, rule.target_rate: 0.95, metric: spectral_radius, role: descriptive}
rows:
  - label: [0.001]
    rule.band_width: 0.001
    values: [0.77 ± 0.04, 0.85 ± 0.05, 1.07 ± 0.04, 1.23 ± 0.02, 1.79 ± 0.006]
  - label: [0.01]
    rule.band_width: 0.01
    values: [0.90 ± 0.05, 0.89 ± 0.03, 1.10 ± 0.03, 1.22 ± 0.02, 1.8 ± 0.002]
  - label: [0.1]
    rule.band_width: 0.1
    values: [2.61 ± 4, 0.87 ± 0.004, 1.07 ± 0.004, 1.20 ± 0.004, 1.46 ± 0.002]
  - label: [0.3]
    rule.band_width: 0.3
    values: [0.62 ± 0.005, 0.98 ± 0.001, 1.02 ± 0.001, 1.05 ± 0.003, 1.15 ± 0.004]
  - label: [0.5]
    rule.band_width: 0.5
    values: [0.83 ± 0.002, "1", "1", 1.03 ± 0.0002, 1.03 ± 0.002]
claims:
  - text: A band that is too narrow keeps the network changing
    where: Section III-B, Fig. 3
    subject: {rule.band_width: 0.001, metric: turnover}
    is: higher
    than: {rule.band_width: 0.1}
    cases:
      - {label: [ρ = 0.5], rule.target_rate: 0.5}
      - {label: [ρ = 0.7], rule.target_rate: 0.7}
      - {label: [ρ = 0.8], rule.target_rate: 0.8}
      - {label: [ρ = 0.95], rule.target_rate: 0.95}

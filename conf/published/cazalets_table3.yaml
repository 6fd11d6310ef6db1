defaults:
  - source/cazalets2023@_here_
  - _self_

table: Table III
title: NRMSE on band-filtered input
one_stretch: true
row_header: [series, horizon]
columns:
  - {label: HADSP + band, rule: [hadsp, hadsp_notebook]}
  - {label: random + band, rule: [random, random_notebook]}
rows:
  - {label: [MG-17, 1], task: mg17_band, metric: nrmse_h1, values: ["0.0022", "0.0040"]}
  - {label: [MG-17, 30], task: mg17_band, metric: nrmse_h30, values: ["0.096", "0.10"]}
  - {label: [MG-17, 100], task: mg17_band, metric: nrmse_h100, values: ["0.44", "0.47"]}
  - {label: [MG-30, 1], task: mg30_band, metric: nrmse_h1, values: ["0.035", "0.038"]}
  - {label: [MG-30, 10], task: mg30_band, metric: nrmse_h10, values: ["0.15", "0.17"]}
  - {label: [MG-30, 30], task: mg30_band, metric: nrmse_h30, values: ["0.24", "0.24"]}
claims:
  - text: HADSP beats its control on band-filtered input
    where: Section IV-B, Table III
    subject: {rule: [hadsp, hadsp_notebook]}
    is: lower
    than: {rule: [random, random_notebook]}
    cases: rows
  - text: The HADSP network beats a linear readout of the bands
    ours: true
    subject: {rule: [hadsp, hadsp_notebook]}
    is: lower
    than: {baseline: linear}
    cases: rows

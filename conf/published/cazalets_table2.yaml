defaults:
  - source/cazalets2023@_here_
  - _self_

table: Table II
title: NRMSE on the plain series
one_stretch: true
row_header: [series, horizon]
columns:
  - {label: HADSP, rule: [hadsp, hadsp_notebook]}
  - {label: random, rule: [random, random_notebook]}
rows:
  - {label: [MG-17, 1], task: mg17, metric: nrmse_h1, values: ["0.021", "0.0075"]}
  - {label: [MG-17, 30], task: mg17, metric: nrmse_h30, values: ["0.57", "0.52"]}
  - {label: [MG-17, 100], task: mg17, metric: nrmse_h100, values: ["0.73", "0.67"]}
  - {label: [MG-30, 1], task: mg30, metric: nrmse_h1, values: ["0.0060", "0.0043"]}
  - {label: [MG-30, 10], task: mg30, metric: nrmse_h10, values: ["0.53", "0.50"]}
  - {label: [MG-30, 30], task: mg30, metric: nrmse_h30, values: ["0.41", "0.40"]}
claims:
  - text: HADSP is never better than its control on the plain series
    where: Section IV-B, Table II
    subject: {rule: [hadsp, hadsp_notebook]}
    is: not_lower
    than: {rule: [random, random_notebook]}
    cases: rows

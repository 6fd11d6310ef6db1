defaults:
  - source/wang2021@_here_
  - _self_

table: beside Table 2
title: the synergistic rule's NRMSE on NARMA-10, after a search of the open settings
note: Each row has a search of its own. The scoreboard counts none of these cells.
row_header: [target, epochs]
columns:
  - {label: test NRMSE, metric: nrmse, role: repeated}
  - {label: spectral radius, metric: spectral_radius}
rows:
  - {label: [the next output, 22], task.horizon: 1, task.inputs: [[0]], rule.intrinsic.epochs: 22,
     values: &printed ["0.2463"]}
  - {label: [the next output, 100], task.horizon: 1, task.inputs: [[0]], rule.intrinsic.epochs: 100,
     values: *printed}
  - {label: [the next output, 250], task.horizon: 1, task.inputs: [[0]], rule.intrinsic.epochs: 250,
     values: *printed}
  - {label: [the next output, 500], task.horizon: 1, task.inputs: [[0]], rule.intrinsic.epochs: 500,
     values: *printed}
  - {label: [the present output, 100], task.horizon: 0, values: *printed}
  - {label: ["the next, from past outputs too", 100], task.inputs: [[0, 1]], values: *printed}

defaults:
  - source/cazalets2023@_here_
  - _self_

table: Table III
tuned:
  title: HADSP against random wiring, both tuned
  note: Both have the paper's 260 excitatory neurons, and see MG-17 through its 130 bands.
  row_header: [error]
  rows:
    - {label: ["NRMSE, 1 step ahead"], metric: nrmse_h1, published: 0.55}
    - {label: ["NRMSE, 30 steps ahead"], metric: nrmse_h30, published: 0.96}
    - {label: ["NRMSE, 100 steps ahead"], metric: nrmse_h100, published: 0.94}

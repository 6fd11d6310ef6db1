defaults:
  - source/wang2021@_here_
  - _self_

table: Table 2
tuned:
  title: The synergistic rule against the plain network, both tuned
  note: Both have the paper's 100 sigmoid neurons.
  row_header: [error]
  rows:
    - {label: [NRMSE on NARMA-10], metric: nrmse, published: 0.297}

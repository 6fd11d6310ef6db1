defaults:
  - source/morales2021@_here_
  - _self_

table: Table 1
tuned:
  title: The combination against the plain network, both tuned
  note: Both have the paper's 300 neurons. Each rule has one epoch, at a tuned learning rate.
  row_header: [error]
  rows:
    - {label: [RMSE of a free run on MG-17], metric: rmse, published: 0.06}

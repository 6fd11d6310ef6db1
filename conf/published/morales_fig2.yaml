defaults:
  - source/morales2021@_here_
  - _self_

table: Fig. 2
claims:
  - text: Over-training raises the error
    subject: {metric: rmse}
    is: lower
    than: {rule.epochs: [25, 175]}
    cases:
      - {label: ["anti-Hebbian, 8 vs 25 epochs"], rule: anti_hebbian, rule.epochs: 8}
      - {label: ["IP, 100 vs 175 epochs"], rule: ip, rule.epochs: 100}

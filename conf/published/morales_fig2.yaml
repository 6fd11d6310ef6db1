defaults:
  - source/morales2021@_here_
  - _self_

table: Fig. 2
claims:
  - text: The anti-Hebbian rule is over-trained at 25 epochs
    subject: {rule: anti_hebbian, rule.epochs: 25}
    is: higher
    than: {rule.epochs: 8}
    cases: [{metric: rmse}]
  - text: IP is over-trained at 175 epochs
    subject: {rule: ip, rule.epochs: 175}
    is: higher
    than: {rule.epochs: 100}
    cases: [{metric: rmse}]
  - text: "Our check: the anti-Hebbian rule is over-trained at 175 epochs"
    subject: {rule: anti_hebbian, rule.epochs: 175}
    is: higher
    than: {rule.epochs: 25}
    cases: [{metric: rmse}]

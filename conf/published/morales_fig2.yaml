defaults:
  - source/morales2021@_here_
  - _self_

table: Fig. 2
claims:
  - text: The anti-Hebbian rule is over-trained at 25 epochs
    where: Section 3.4, Figs. 2 and 7
    subject: {rule: anti_hebbian, rule.epochs: 25}
    is: higher
    than: {rule.epochs: 8}
    cases: [{metric: rmse}]
  - text: IP is over-trained at 175 epochs
    where: Section 3.4, Figs. 2 and 7
    subject: {rule: ip, rule.epochs: 175}
    is: higher
    than: {rule.epochs: 100}
    cases: [{metric: rmse}]

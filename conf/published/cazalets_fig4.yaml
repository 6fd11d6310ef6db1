defaults:
  - source/cazalets2023@_here_
  - _self_

table: Fig. 4
claims:
  - text: HADSP and its control have a similar linear capacity
    where: Section III-C, Fig. 4
    subject: {rule: hadsp, rule.max_partners: 12}
    is: similar
    than: {rule: random}
    cases: [{metric: ipc_degree1}]
  - text: HADSP has more capacity than its control at degrees 2 and 3
    where: Section III-C, Fig. 4
    subject: {rule: hadsp, rule.max_partners: 12}
    is: higher
    than: {rule: random}
    cases: [{metric: ipc_low_degrees}]
  - text: HADSP has less capacity than its control at degrees 4 and up
    where: Section III-C, Fig. 4
    subject: {rule: hadsp, rule.max_partners: 12}
    is: lower
    than: {rule: random}
    cases: [{metric: ipc_high_degrees}]
  - text: More partners (20 against 2) move capacity to degrees above 4
    where: Section III-C, Fig. 4
    subject: {rule: hadsp, rule.max_partners: 20}
    is: higher
    than: {rule.max_partners: 2}
    cases: [{metric: ipc_above_degree4}]

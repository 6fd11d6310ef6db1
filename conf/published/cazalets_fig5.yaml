defaults:
  - source/cazalets2023@_here_
  - _self_

table: Fig. 5
claims:
  - text: HADSP and its control have a similar linear memory
    where: Section III-C, Fig. 5
    subject: {rule: hadsp}
    is: similar
    than: {rule: random}
    cases: [{metric: ipc_degree1}]

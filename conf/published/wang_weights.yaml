defaults:
  - source/wang2021@_here_
  - _self_

claims:
  - text: The intrinsic and synergistic rules shrink the output weights
    where: Section 5, ${report.published.table}
    subject: {metric: output_weight_log10}
    is: lower
    than: {rule: none}
    cases:
      - {label: [intrinsic], rule: ip_exponential}
      - {label: [synergistic], rule: synergistic}

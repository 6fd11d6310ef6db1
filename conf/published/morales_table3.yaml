defaults:
  - source/morales2021@_here_
  - _self_

table: Table 3
title: mean phase-space area
note: >-
  The paper does not define its estimator. Its ± is over neurons, and plays no part in the verdict.
  Ours is over trials, and the second row gives our spread over neurons.
spread_over_trials: false
row_header: [""]
columns:
  - {label: non-plastic, rule: none}
  - {label: anti-Oja, rule: anti_oja}
  - {label: anti-Hebbian, rule: anti_hebbian}
  - {label: IP, rule: ip}
  - {label: anti-Hebbian + IP, rule: anti_hebbian_ip}
rows:
  - label: [area]
    metric: area
    role: descriptive
    values: [0.02 ± 0.02, 0.03 ± 0.02, 0.04 ± 0.03, 0.07 ± 0.07, 0.07 ± 0.07]
  - {label: [std over neurons], metric: area_spread, values: [null, null, null, null, null]}
claims:
  - text: The plain network covers less area than every plastic one
    where: Section 3.4, Table 3
    subject: {rule: none}
    is: lower
    than:
      - {label: [vs anti-Oja], rule: anti_oja}
      - {label: [vs anti-Hebbian], rule: anti_hebbian}
      - {label: [vs IP], rule: ip}
      - {label: [vs both], rule: anti_hebbian_ip}
    cases: [{metric: area}]
  - text: IP widens the area more than the synaptic rules
    where: Section 3.4, Table 3
    subject: {rule: ip}
    is: higher
    than:
      - {label: [vs anti-Oja], rule: anti_oja}
      - {label: [vs anti-Hebbian], rule: anti_hebbian}
    cases: [{metric: area}]

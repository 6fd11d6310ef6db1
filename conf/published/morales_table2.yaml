defaults:
  - source/morales2021@_here_
  - _self_

table: Table 2
title: memory capacity
note: >-
  The paper prints one row, and describes no input other than the training one. That row is counted,
  and the same values stand beside our score on fresh input.
row_header: [scored on]
columns:
  - {label: non-plastic, rule: none}
  - {label: anti-Oja, rule: anti_oja}
  - {label: anti-Hebbian, rule: anti_hebbian}
  - {label: IP, rule: ip}
  - {label: anti-Hebbian + IP, rule: anti_hebbian_ip}
rows:
  - label: [fresh data]
    metric: mc
    role: repeated
    values: &printed [21.6 ± 0.4, 23.0 ± 0.5, 23.6 ± 0.3, 25.7 ± 0.5, 25.7 ± 0.5]
  - {label: [training data], metric: mc_in_sample, values: *printed}
claims:
  - text: The plain network remembers less than every plastic one
    where: Section 3.3, Table 2
    subject: {rule: none}
    is: lower
    than:
      - {label: [vs anti-Oja], rule: anti_oja}
      - {label: [vs anti-Hebbian], rule: anti_hebbian}
      - {label: [vs IP], rule: ip}
      - {label: [vs both], rule: anti_hebbian_ip}
    cases: [{metric: mc}]
  - text: IP, alone or combined, remembers more than the synaptic rules
    where: Section 3.3, Table 2
    subject: {metric: mc}
    is: higher
    than:
      - {label: [vs anti-Oja], rule: anti_oja}
      - {label: [vs anti-Hebbian], rule: anti_hebbian}
    cases:
      - {label: [IP], rule: ip}
      - {label: [both], rule: anti_hebbian_ip}

defaults:
  - source/morales2021@_here_
  - _self_

table: Table 1
title: free-running prediction
note: Errors are heavy-tailed, so see the medians in the task tables too.
row_header: [series, score]
columns:
  - {label: non-plastic, rule: none}
  - {label: anti-Oja, rule: anti_oja}
  - {label: anti-Hebbian, rule: anti_hebbian}
  - {label: IP, rule: ip}
  - {label: anti-Hebbian + IP, rule: anti_hebbian_ip}
rows:
  - label: [MG-17, RMSE]
    task: mg17_free
    metric: rmse
    values: [0.05 ± 0.05, 0.02 ± 0.03, 0.004 ± 0.004, 0.004 ± 0.002, 0.003 ± 0.002]
  - label: [MG-17, FPP]
    task: mg17_free
    metric: fpp
    values: [136 ± 73, 208 ± 89, 288 ± 35, 289 ± 33, 299 ± 2]
  - label: [MG-30, RMSE]
    task: mg30_free
    metric: rmse
    values: [1 ± 3, 0.03 ± 0.02, 0.011 ± 0.010, 0.018 ± 0.011, 0.011 ± 0.011]
  - label: [MG-30, FPP]
    task: mg30_free
    metric: fpp
    values: [7 ± 4, 53 ± 31, 82 ± 29, 51 ± 37, 85 ± 32]
claims:
  - text: Every rule lowers the error on MG-17
    where: Section 3.2, Table 1
    subject: {rule: none}
    is: higher
    than:
      - {label: [vs anti-Oja], rule: anti_oja}
      - {label: [vs anti-Hebbian], rule: anti_hebbian}
      - {label: [vs IP], rule: ip}
      - {label: [vs both], rule: anti_hebbian_ip}
    cases: &mg17 [{label: [MG-17], task: mg17_free, metric: rmse}]
  - text: The non-local anti-Hebbian rule beats anti-Oja on MG-17
    where: Section 3.2, Table 1
    subject: {rule: anti_hebbian}
    is: lower
    than: {rule: anti_oja}
    cases: *mg17
  - text: IP beats anti-Oja on MG-17
    where: Section 3.2, Table 1
    subject: {rule: ip}
    is: lower
    than: {rule: anti_oja}
    cases: *mg17
  - text: The combination has the lowest error on MG-17
    where: Section 3.2, Table 1
    subject: {rule: anti_hebbian_ip}
    is: lower
    than:
      - {label: [vs anti-Oja], rule: anti_oja}
      - {label: [vs anti-Hebbian], rule: anti_hebbian}
      - {label: [vs IP], rule: ip}
    cases: *mg17
  - text: Every rule lowers the error on MG-30
    where: Section 3.2, Table 1
    subject: {rule: none}
    is: higher
    than:
      - {label: [vs anti-Oja], rule: anti_oja}
      - {label: [vs anti-Hebbian], rule: anti_hebbian}
      - {label: [vs IP], rule: ip}
      - {label: [vs both], rule: anti_hebbian_ip}
    cases: &mg30 [{label: [MG-30], task: mg30_free, metric: rmse}]
  - text: The non-local anti-Hebbian rule beats anti-Oja on MG-30
    where: Section 3.2, Table 1
    subject: {rule: anti_hebbian}
    is: lower
    than: {rule: anti_oja}
    cases: *mg30
  - text: IP beats anti-Oja on MG-30
    where: Section 3.2, Table 1
    subject: {rule: ip}
    is: lower
    than: {rule: anti_oja}
    cases: *mg30
  - text: The combination has the lowest error on MG-30
    where: Section 3.2, Table 1
    subject: {rule: anti_hebbian_ip}
    is: lower
    than:
      - {label: [vs anti-Oja], rule: anti_oja}
      - {label: [vs anti-Hebbian], rule: anti_hebbian}
      - {label: [vs IP], rule: ip}
    cases: *mg30

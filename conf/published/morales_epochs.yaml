defaults:
  - source/morales2021@_here_
  - _self_

table: Section 3.2
calibration:
  title: The epoch counts with the least mean RMSE
  note: >-
    A combination has its anti-Hebbian epochs, then its IP epochs. MG-30 was searched at ten times
    the paper's learning rate, and its counts are multiplied by ten. Only the counts that lost the
    fewest trials compete.
  metric: rmse
  row_header: [series, rule]
  rows:
    - {label: [MG-17, anti-Hebbian + IP], jobs: {task: mg17_free, rule: anti_hebbian_ip}}
    - {label: [MG-30, anti-Oja], factor: 10, jobs: {task: mg30_free, rule: anti_oja}}
    - {label: [MG-30, anti-Hebbian], factor: 10, jobs: {task: mg30_free, rule: anti_hebbian}}
    - {label: [MG-30, IP], factor: 10, jobs: {task: mg30_free, rule: ip}}
    - {label: [MG-30, anti-Hebbian + IP], factor: 10, jobs: {task: mg30_free, rule: anti_hebbian_ip}}

defaults:
  - source/morales2021@_here_
  - _self_

table: Table 1
origins:
  title: The furthest predicted point on MG-30, by the origin of the forecast
  note: Each origin's score is the mean over the same networks.
  row_header: [rule]
  rows:
    - {label: [non-plastic], jobs: {rule: none}, published: 7}
    - {label: [anti-Oja], jobs: {rule: anti_oja}, published: 53}
    - {label: [anti-Hebbian], jobs: {rule: anti_hebbian}, published: 82}
    - {label: [anti-Hebbian + IP], jobs: {rule: anti_hebbian_ip}, published: 85}

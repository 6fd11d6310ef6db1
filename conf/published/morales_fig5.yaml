defaults:
  - source/morales2021@_here_
  - _self_

table: Fig. 5
claims:
  - text: Every rule moves states out of saturation, which we take as |x| > 0.8
    where: Section 3.4, Fig. 5
    subject: {rule: none}
    is: higher
    than:
      - {label: [vs anti-Oja], rule: anti_oja}
      - {label: [vs anti-Hebbian], rule: anti_hebbian}
      - {label: [vs IP], rule: ip}
      - {label: [vs both], rule: anti_hebbian_ip}
    cases: [{metric: saturated}]

defaults:
  - source/morales2021@_here_
  - _self_

table: Section 2.2
claims:
  - text: Synaptic plasticity first, then IP, is the best way to combine them
    where: Section 2.2
    subject: {rule: anti_hebbian_ip}
    is: lower
    than:
      - {label: [vs IP first], rule: ip_anti_hebbian}
      - {label: [vs simultaneous], rule: anti_hebbian_with_ip}
    cases: [{metric: rmse}]

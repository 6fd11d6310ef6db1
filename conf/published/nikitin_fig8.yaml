defaults:
  - source/nikitin2021@_here_
  - _self_

table: Fig. 8
claims:
  - text: Under FFDA, the dendrites hold a larger reserve without SISS
    where: Section 4.3, Fig. 8
    subject: {rule: ffda, model.siss: false}
    is: higher
    than: {model.siss: true}
    cases: [{metric: pool}]
  - text: The ESN learns to cut the soma's reserve
    where: Section 4.3, Fig. 8
    subject: {rule: esn_control, metric: late_supply}
    is: lower
    than: {metric: early_supply}
    cases: &with_and_without
      - {label: [no SISS], model.siss: false}
      - {label: [SISS], model.siss: true}
  - text: PPD boosts the soma's reserve during bursts
    where: Section 4.3, Fig. 8
    subject: {rule: ppd, metric: supply_burst}
    is: higher
    than: {metric: supply_before_burst}
    cases: *with_and_without
  - text: SISS steadies PPD's reserve
    where: Section 4.3, Fig. 8
    subject: {rule: ppd, model.siss: true}
    is: lower
    than: {model.siss: false}
    cases: [{metric: supply_spread}]

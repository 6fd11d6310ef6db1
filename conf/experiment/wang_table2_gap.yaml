# @package _global_
# No single open setting brings NARMA-10 near Table 2. These change three of them together.
defaults:
  - shared/wang_narma10
  - /published@report.published: wang_table2_gap
  - _self_

seed: 2
trials: 10
cases:
  - rule=none
  - rule=anti_oja rule.learning_rate=${protocol.synaptic_rate} rule.epochs=22,100,200,500
  - rule=ip_exponential rule.mean=0.2,0.5 rule.epochs=22,100,200,500
  - rule=synergistic rule.intrinsic.mean=0.2,0.5 rule.intrinsic.epochs=22,100,200,500
report:
  title: "Wang, Jin and Hao 2021, NARMA-10: the solver, the target mean and the epochs together"
  figures: []
quick_overrides: [protocol.units=20, readout.normal_equations=true]

hydra:
  sweeper:
    params:
      readout.normal_equations: false,true

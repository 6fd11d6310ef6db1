# @package _global_
# Can any setting of what the paper leaves open reach its 0.246 on NARMA-10? For each number of
# epochs and each alignment of the target, a search on validation data chooses all the rest. What
# the paper states stays fixed: the size, the radius, the input weights and the learning rates.
defaults:
  - shared/wang_narma10
  - /published@report.published: wang_table2_search
  - override /rule: synergistic
  - override /readout: ridge
  - override /tune: cmaes
  - _self_

seed: 1
tune:
  budget: 80
  only: [model.density, rule.intrinsic.mean, readout.alpha, readout.input_degree]
  space:
    model: {density: {low: 0.01, high: 1.0, log: true}}
    rule: {intrinsic: {mean: {low: 0.05, high: 0.95}}}
    readout: {input_degree: {low: 0, high: 1, final: [high]}}
cases:
  - rule.intrinsic.epochs=22,100,250,500
  - rule.intrinsic.epochs=100 task.horizon=0
  - rule.intrinsic.epochs=100 task.inputs=[0,1]
report:
  title: "Wang, Jin and Hao 2021, NARMA-10: a search over all that the paper leaves open"
  figures: []
quick_overrides: [protocol.units=20, rule.intrinsic.epochs=2, tune.budget=9]

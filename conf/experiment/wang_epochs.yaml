# @package _global_
# The paper gives no epoch counts, but it gives the spectral radius that anti-Oja ends with.
# These trials find how long that takes. Their seed is used for nothing else.
defaults:
  - shared/wang_narma10
  - /published@report.published: wang_epochs
  - override /rule: anti_oja
  - _self_

seed: 1
probe:
  every: 1
protocol:
  narma10: task=narma10
  henon: task=henon model.units=200 rule.learning_rate=1e-6
  lorenz: task=lorenz model.units=200 task.input_factor=1.0
  eeg_eye: task=eeg_eye task.split=shuffled model.units=500 rule.learning_rate=1e-6 trials=10
rule:
  learning_rate: 1.0e-5
cases: # the main reading, then those that change how fast the radius grows
  - ${protocol.narma10} rule.epochs=30
  - ${protocol.henon} rule.epochs=200 probe.every=10
  - ${protocol.lorenz} rule.epochs=10
  - ${protocol.eeg_eye} rule.epochs=11
  - ${protocol.narma10} rule.epochs=60 probe.every=2 model.density=0.02
  - ${protocol.narma10} rule.epochs=14 model.density=0.3
  - ${protocol.narma10} rule.epochs=4 rule.all_weights=true
  - ${protocol.henon} rule.epochs=30 probe.every=2 rule.all_weights=true
  - ${protocol.lorenz} rule.epochs=14 model.density=0.02
  - ${protocol.lorenz} rule.epochs=5 model.density=0.3
  - ${protocol.lorenz} rule.epochs=2 rule.all_weights=true
  - ${protocol.lorenz} rule.epochs=10 task.input_factor=0.1
  - ${protocol.eeg_eye} rule.epochs=2 rule.all_weights=true
report:
  title: "Wang, Jin and Hao 2021: epochs from the published spectral radius"
  figures: []
quick_overrides: [model.units=20, rule.epochs=2, rule.all_weights=true, model.density=0.3]

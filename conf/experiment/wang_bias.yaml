# @package _global_
# The paper prints f(a z + b). With f(a z - b), the pattern of its spectral radii appears. That is a
# guess at the authors' code, which was picked because it fits. So it runs on a seed that did not
# choose it, and it can explain a gap but supports no claim of the paper.
defaults:
  - shared/wang_narma10
  - /published@report.published: wang_bias
  - _self_

seed: 3
protocol:
  both: rule=synergistic_subtracted
cases: # the learning rates of the paper's Table 1, and the epochs of experiment=wang_epochs
  - task=narma10,lorenz rule=none
  - task=narma10 rule=anti_oja,ip_subtracted rule.learning_rate=1e-5 rule.epochs=22
  - task=narma10 ${protocol.both} rule.intrinsic.epochs=22
  - task=henon rule=anti_oja rule.learning_rate=1e-6 rule.epochs=100
  - task=henon ${protocol.both} rule.synaptic.learning_rate=1e-6 rule.intrinsic.epochs=100
  - task=lorenz rule=anti_oja rule.learning_rate=1e-5 rule.epochs=5
  - task=lorenz rule=ip_subtracted rule.learning_rate=1e-4 rule.epochs=5
  - task=lorenz ${protocol.both} rule.intrinsic.learning_rate=1e-4 rule.intrinsic.epochs=5
  - task=eeg_eye rule=anti_oja rule.learning_rate=1e-6 rule.epochs=9
  - task=eeg_eye ${protocol.both} rule.synaptic.learning_rate=1e-6 rule.intrinsic.epochs=9
by_task:
  henon: model.units=200
  lorenz: model.units=200 task.input_factor=1.0
  eeg_eye: model.units=500 task.split=shuffled
report:
  title: "Wang, Jin and Hao 2021: Tables 2 to 5 with the bias subtracted"
  figures: []
quick_overrides: [model.units=20]

# @package _global_
defaults:
  - shared/wang_narma10
  - _self_

probe:
  training_score: true
cases:
  - task=eeg_eye task.split=shuffled model.units=50,100,200,300,500
  - task=lorenz task.input_factor=1.0 model.units=25,50,100,200,300
report:
  title: "Wang, Jin and Hao 2021, Fig. 4: the plain ESN's size"
  figures: [sweep]
quick_overrides: ["model.units=10,20"]

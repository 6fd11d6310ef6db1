# @package _global_
defaults:
  - shared/wang_lorenz
  - _self_

cases:
  - model.spectral_radius=0.1,0.2,0.4,0.6,0.8,1.0,1.5,2.0,3.0,4.0
report:
  title: "Wang, Jin and Hao 2021, Fig. 3: the plain ESN's spectral radius"
  figures: [sweep]
quick_overrides: [protocol.units=20, "model.spectral_radius=0.4,0.8"]

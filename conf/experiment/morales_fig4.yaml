# @package _global_
defaults:
  - shared/morales
  - /published@report.published: morales_fig4
  - override /task: mg17_dynamics
  - _self_

report:
  title: "Morales, Mirasso and Soriano 2021, Fig. 4: correlation and spectral radius against epochs"
  figures: [decorrelation]
cases:
  - ${protocol.anti_hebbian} rule.epochs=25 probe.every=1
  - rule=ip rule.epochs=175 probe.every=5
  - rule=none probe.every=0

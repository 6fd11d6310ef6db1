# @package _global_
defaults:
  - shared/morales
  - /published@report.published: morales_fig2
  - override /task: mg17_free
  - _self_

report:
  title: "Morales, Mirasso and Soriano 2021, Fig. 2: error against epochs"
  figures: [epochs]
cases:
  - ${protocol.anti_hebbian} rule.epochs=25 probe.every=1
  - rule=ip rule.epochs=175 probe.every=5
  - ${protocol.anti_hebbian} rule.epochs=8 probe.every=0
  - rule=ip rule.epochs=100 probe.every=0

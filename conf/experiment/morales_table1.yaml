# @package _global_
defaults:
  - shared/morales
  - /published@report.published: morales_table1
  - override /task: mg17_free
  - _self_

report:
  title: "Morales, Mirasso and Soriano 2021, Table 1: free-running prediction"
  figures: [scores]
protocol:
  mg30: task=mg30_free model.units=600
  mg30_rate: 1.0e-7
cases:
  - task=mg17_free rule=none,anti_oja,anti_hebbian,ip,anti_hebbian_ip
  - ${protocol.mg30} rule=none
  - ${protocol.mg30} rule=anti_oja,anti_hebbian,ip rule.learning_rate=${protocol.mg30_rate}
  - >-
    ${protocol.mg30} rule=anti_hebbian_ip
    rule.synaptic.learning_rate=${protocol.mg30_rate}
    rule.intrinsic.learning_rate=${protocol.mg30_rate}

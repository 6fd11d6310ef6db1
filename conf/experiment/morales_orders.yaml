# @package _global_
defaults:
  - shared/morales
  - /published@report.published: morales_orders
  - override /task: mg17_free
  - _self_

report:
  title: "Morales, Mirasso and Soriano 2021, Section 2.2: three ways to combine the rules"
  figures: [scores]
cases:
  - rule=anti_hebbian_ip,ip_anti_hebbian,anti_hebbian_with_ip ${protocol.combined}

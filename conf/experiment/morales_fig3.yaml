# @package _global_
defaults:
  - morales_table2
  - _self_

report:
  title: "Morales, Mirasso and Soriano 2021, Fig. 3: memory curves"
  figures: [memory]
  published: null

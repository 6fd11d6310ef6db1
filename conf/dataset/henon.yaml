_target_: plastica.data.Henon
name: henon
a: 1.4
b: 0.3
length: 1260 # 1,250 steps, and the last one's target

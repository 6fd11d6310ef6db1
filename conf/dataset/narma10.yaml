_target_: plastica.data.Narma10
name: narma10
seed: 0
length: 5201 # 5,200 steps, and the last one's target

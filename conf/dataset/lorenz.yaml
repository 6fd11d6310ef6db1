_target_: plastica.data.Lorenz
name: lorenz
a: 10.0
b: 28.0
c: 2.6666666666666665
start: [1.0, 1.0, 0.0]
step: 0.01
length: 3530 # 3,500 steps, the first one's past and the last one's target

_target_: plastica.tasks.Capacity
adapt_steps: 15000
washout: 1000
steps: 1000000
delays: [100, 30, 16, 10, 7, 5, 4, 3] # how many delays the targets of degree 1, 2, ... may use

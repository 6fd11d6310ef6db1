_target_: plastica.tasks.Capacity
adapt_steps: 15000
washout: 1000
steps: 1000000
delays: [100, 24, 15, 10, 8, 5, 3] # how many delays the targets of degree 1, 2, ... may use

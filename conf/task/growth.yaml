_target_: plastica.tasks.Growth
steps: 15000
poisson_mean: 1.0

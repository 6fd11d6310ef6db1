_target_: plastica.tasks.Assembly
steps: 10000 # in each of the three phases
poisson_mean: 1.0
extra_drive: 1.0
group_start: 51
group_size: 10

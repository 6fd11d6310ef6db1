_target_: plastica.tasks.Forecast
path: ???
target: ???
horizons: [1]
test_fraction: 0.2
washout: 50

defaults:
  - shared/file
  - _self_

_target_: plastica.tasks.Forecast
target: null # a column or a list of them; null only if the file has a single series
known: ${default:} # inputs whose future values are known, such as a planned promotion
test_path: ${default:} # a file that continues the series, or holds new records
horizons: [1]
holdout: ${default:} # or H: hold out H steps of each series, and forecast them from one origin
origins: ${default:} # times that the readout is fitted, as the test span goes on; null: usually 1
refits: ${default:} # also fit without each eighth of the training steps, to measure their luck
season: ${default:} # steps in a season; null takes it from the times
blend: ${default:} # with simple forecasts, as far as validation advises
closed_loop: false
bands: 0
lags: 2
scaling: ${default:} # unit_range, well_covered or robust

"""Accuracy and time of task=simulate on measured systems, beside its baselines and SysIdentPy.

SysIdentPy pins an older NumPy than ours, and runs on ours all the same. Install it with
``pip install --no-deps sysidentpy``. Without it, its column is empty.
"""

import importlib.util
import itertools
import math
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
from common import data_file, write_table
from growth import job
from threadpoolctl import threadpool_limits

from plastica.measures.metrics import CHOSEN

TRIALS = 5
WASHOUT = 50
MILLIVOLTS = 1000
MOST_STEPS_IN_A_CHOICE = 9000  # as for our own
LAGS_AND_DEGREES = [(2, 2), (2, 3), (3, 2), (3, 3), (5, 2), (5, 3), (10, 2)]
TERMS = [10, 25]

SILVERBOX_TESTS = {
    "Silverbox, multisine, mV": "[105712,127400]",
    "Silverbox, arrow within the training range, mV": "[100,32100]",
    "Silverbox, whole arrow, mV": "[100,40575]",
}


def one_step_early(inputs: np.ndarray) -> np.ndarray:
    """SysIdentPy's lags begin at 1, and our models also see the present input."""
    return np.vstack([inputs[1:], inputs[-1:]])


def fit_frols(inputs: np.ndarray, outputs: np.ndarray, lags: int, degree: int, terms: int) -> Any:
    """A polynomial model of so many ``terms``, which forward regression picks."""
    from sysidentpy.basis_function import Polynomial
    from sysidentpy.model_structure_selection import FROLS
    from sysidentpy.parameter_estimation import LeastSquares

    basis = Polynomial(degree=degree)
    fixed_size = {"order_selection": False, "n_terms": terms, "err_tol": None}
    model = FROLS(
        xlag=lags, ylag=lags, basis_function=basis, estimator=LeastSquares(), **fixed_size
    )
    model.fit(X=inputs, y=outputs)
    return model


def frols_error(model: Any, inputs: np.ndarray, outputs: np.ndarray) -> float:
    """The RMSE of its free simulation after the washout."""
    start = WASHOUT - model.max_lag
    with np.errstate(all="ignore"):
        simulated = model.predict(X=inputs[start:], y=outputs[start:WASHOUT])[model.max_lag :]
        error = np.sqrt(np.mean((simulated - outputs[WASHOUT:]) ** 2))
    return float(np.nan_to_num(error, nan=np.inf, posinf=np.inf))


def tuned_frols(inputs: np.ndarray, outputs: np.ndarray) -> Any:
    """The structure that simulates the last quarter of the record best, fitted to all of it."""
    late_inputs = inputs[-MOST_STEPS_IN_A_CHOICE:]
    late_outputs = outputs[-MOST_STEPS_IN_A_CHOICE:]
    split = 3 * len(late_inputs) // 4
    errors = {}
    for (lags, degree), terms in itertools.product(LAGS_AND_DEGREES, TERMS):
        if terms < math.comb(2 * lags + degree, degree):
            model = fit_frols(late_inputs[:split], late_outputs[:split], lags, degree, terms)
            judged = slice(split - WASHOUT, None)
            errors[lags, degree, terms] = frols_error(
                model, late_inputs[judged], late_outputs[judged]
            )
    return fit_frols(inputs, outputs, *min(errors, key=errors.__getitem__))


def shown(error: float) -> str:
    return f"{error:#.3g}" if np.isfinite(error) else "diverged"


def rows_of(task: str, tests: dict[str, str], unit: float) -> list[list[str]]:
    """One row for each test record. The first pays for the choice, and the others reuse it."""
    rows = []
    chosen: Sequence[str] = ()
    peer = None
    for title, test_rows in tests.items():
        made = job(f"task={task}", "rule=none", f"task.test_rows={test_rows}", *chosen)
        start = time.process_time()
        trials = [made.run_trial(0)]
        our_time = time.process_time() - start
        trials += map(made.run_trial, range(1, TRIALS))
        errors = sorted(unit * trial.metrics["rmse"] for trial in trials)
        ours = f"{shown(np.median(errors))} ({shown(errors[0])} to {shown(errors[-1])})"
        baselines = [unit * trials[0].metrics[f"{name}_rmse"] for name in ("linear", "polynomial")]

        peer_error = ""
        times = ""
        if not chosen:
            chosen = trials[0].arrays[CHOSEN].tolist()
            times = f"{our_time:.0f}"
        if importlib.util.find_spec("sysidentpy"):
            start = time.process_time()
            data = made.data
            peer = peer or tuned_frols(one_step_early(data["inputs"]), data["targets"])
            error = frols_error(peer, one_step_early(data["test_inputs"]), data["test_targets"])
            peer_error = shown(unit * error)
            if times:
                times += f" and {time.process_time() - start:.0f}"
        rows.append([title, ours, *map(shown, baselines), peer_error, times])
    return rows


def main() -> None:
    rows = []
    if data_file("systems/cascaded_tanks.csv"):
        warm_up = ["task=cascaded_tanks", "rule=none", "task.candidates=1"]
        job(*warm_up, "task.test_inputs=uEst", "task.test_target=yEst").run_trial(0)  # the kernels
        rows += rows_of("cascaded_tanks", {"Cascaded tanks, V": "[0,1024]"}, unit=1)
    if data_file("systems/SNLS80mV.csv"):
        rows += rows_of("silverbox", SILVERBOX_TESTS, MILLIVOLTS)
    header = ["RMSE", "`rule=none`", "Linear ARX", "Polynomial ARX", "SysIdentPy", "Seconds"]
    note = (
        f"The median and range of {TRIALS} networks. SysIdentPy's FROLS has its lags, degree and "
        "number of terms chosen by free simulation too. The processor seconds, ours and then its, "
        "are to choose, fit and simulate once. Ours include the baselines."
    )
    write_table("systems", header, rows, note)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()

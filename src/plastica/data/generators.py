"""Benchmark series made from their equations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from plastica.core.settings import Count, Positive, SeedNumber, SettingError, Whole
from plastica.data.cache import Cache, Dataset
from plastica.kernels import mackey_glass

_NARMA_RUNAWAY = 2.0  # bounded runs stay near or below 1
_NARMA_ATTEMPTS = 200
_OTHER_SEEDS = 2**62


@dataclass(frozen=True, kw_only=True)
class MackeyGlass(Dataset):
    """The Mackey-Glass delay equation, sampled at t = 0, 1, 2, and so on::

        dx/dt = a x(t − τ) / (1 + x(t − τ)^n) − b x(t)

    Args:
        delay: τ.
        production: a.
        decay: b.
        exponent: n.
        history: The value of x at and before t = 0.
        substeps: Runge-Kutta steps between samples.
        discard: Samples dropped from the start.
        length: Samples kept.
    """

    delay: Positive
    production: Positive
    decay: Positive
    exponent: Count
    history: Positive
    substeps: Count
    discard: Whole
    length: Count

    def __post_init__(self) -> None:
        super().__post_init__()
        lag = self.delay * self.substeps
        if lag < 2 or not math.isclose(lag, round(lag)):
            step = 1 / self.substeps
            raise SettingError("delay", self.delay, f"must be two or more whole steps of {step}")

    def generate(self, cache: Cache) -> np.ndarray:
        fine_steps = (self.discard + self.length - 1) * self.substeps
        fine_step = 1 / self.substeps
        delay_in_fine_steps = round(self.delay * self.substeps)
        fine = mackey_glass.integrate(
            fine_steps,
            fine_step,
            delay_in_fine_steps,
            float(self.production),
            float(self.decay),
            self.exponent,
            float(self.history),
        )
        samples = fine[:: self.substeps]
        return samples[self.discard :, None].copy()  # a view would keep all fine steps in memory


@dataclass(frozen=True, kw_only=True)
class Narma10(Dataset):
    """Columns u and x of the tenth-order NARMA system (Wang et al., 2021, Eq. 18)::

        x[n+1] = 0.3 x[n] + 0.05 x[n] (x[n] + … + x[n−9]) + 1.5 u[n−9] u[n] + 0.1

    u is uniform on [0, 0.5], and the first ten x are 0. Some inputs make x run away. The input
    is then drawn again, from the next stream of the same seed.

    Args:
        seed: Decides the input.
        length: Samples.
    """

    seed: SeedNumber
    length: Count

    def generate(self, cache: Cache) -> np.ndarray:
        for attempt in range(_NARMA_ATTEMPTS):
            rng = np.random.default_rng([self.seed, attempt])
            inputs = rng.uniform(0, 0.5, self.length)
            outputs = _narma_outputs(inputs.tolist())
            if outputs is not None:
                return np.column_stack([inputs, outputs])
        problem = f"NARMA-10 ran away in {_NARMA_ATTEMPTS} draws: use a shorter series"
        raise SettingError("series.length", self.length, problem)

    def redrawn(self, rng: np.random.Generator, length: int) -> "Narma10":
        other_seed = self.seed + 1 + int(rng.integers(_OTHER_SEEDS))
        return replace(self, seed=other_seed, length=length)

    def shifted(self, values: np.ndarray, shifts: np.ndarray) -> np.ndarray:
        """Only u is moved, and x follows it."""
        inputs = super().shifted(values, shifts)[:, 0]
        outputs = _narma_outputs(inputs.tolist())
        if outputs is None:
            raise SettingError("series.seed", self.seed, "NARMA-10 runs away once it is shifted")
        return np.column_stack([inputs, outputs])


def _narma_outputs(u: list[float]) -> list[float] | None:
    """The x of :class:`Narma10` for each u. None if it runs away."""
    x = [0.0] * 10
    for n in range(9, len(u) - 1):
        x.append(0.3 * x[n] + 0.05 * x[n] * math.fsum(x[-10:]) + 1.5 * u[n - 9] * u[n] + 0.1)
        if x[-1] >= _NARMA_RUNAWAY:
            return None
    return x[: len(u)]


@dataclass(frozen=True, kw_only=True)
class Henon(Dataset):
    """Columns u1 and u2 of ``u1, u2 <- u2 - a u1**2 + 1, b u1``, from zero (Wang, Eq. 19)."""

    a: Positive
    b: Positive
    length: Count

    def generate(self, cache: Cache) -> np.ndarray:
        points = [(0.0, 0.0)]
        while len(points) < self.length:
            u1, u2 = points[-1]
            points.append((u2 - self.a * u1 * u1 + 1, self.b * u1))
        return np.array(points)


@dataclass(frozen=True, kw_only=True)
class Lorenz(Dataset):
    """Columns x, y and z of the Lorenz system, by fourth-order Runge-Kutta (Wang et al., Eq. 20)::

        dx/dt = a (y − x)
        dy/dt = b x − y − x z
        dz/dt = x y − c z

    Args:
        start: The first x, y and z.
        step: The time between samples.
    """

    a: Positive
    b: Positive
    c: Positive
    start: Sequence[float]
    step: Positive
    length: Count

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.start) != 3:
            raise SettingError("start", self.start, "must be three numbers")

    def slope(self, point: np.ndarray) -> np.ndarray:
        """The right-hand side of the equations."""
        x, y, z = point
        return np.array([self.a * (y - x), self.b * x - y - x * z, x * y - self.c * z])

    def generate(self, cache: Cache) -> np.ndarray:
        points = [np.array(self.start, float)]
        while len(points) < self.length:
            point = points[-1]
            k1 = self.slope(point)
            k2 = self.slope(point + self.step / 2 * k1)
            k3 = self.slope(point + self.step / 2 * k2)
            k4 = self.slope(point + self.step * k3)
            points.append(point + self.step / 6 * (k1 + 2 * k2 + 2 * k3 + k4))
        return np.array(points)


@dataclass(frozen=True, kw_only=True)
class CoarseLorenz(Lorenz):
    """:class:`Lorenz` by SciPy's adaptive third-order method, as in the code of Gauthier et al.

    Its errors act as noise, without which their readout is unstable in closed loop. The path can
    differ between processors and versions of SciPy.

    Args:
        tolerance: The relative error that a step may make.
    """

    tolerance: Positive

    def generate(self, cache: Cache) -> np.ndarray:
        from scipy.integrate import solve_ivp

        times = self.step * np.arange(self.length)
        solution = solve_ivp(
            lambda _, point: self.slope(point),
            t_span=(0, times[-1] + self.step),
            y0=self.start,
            method="RK23",
            t_eval=times,
            rtol=self.tolerance,
        )
        return solution.y.T.copy()

"""Write the sample files that the docs use. All are generated, and none is a measurement."""

from pathlib import Path

import numpy as np
import pandas as pd


def flies() -> pd.DataFrame:
    """Daily counts of a population that booms and crashes, as Nicholson's blowflies did.

    Eggs hatch after 14 days. Crowding lowers their number, and warmth raises it.
    """
    rng, days = np.random.default_rng(0), pd.date_range("2019-07-01", "2023-12-31")
    weather, adults = np.zeros(len(days)), np.full(len(days), 900.0)
    for day in range(1, len(days)):
        weather[day] = 0.8 * weather[day - 1] + rng.normal(0, 1.2)
    temperature = 20 - 3 * np.cos(2 * np.pi * days.day_of_year.to_numpy() / 365.25) + weather
    for day in range(15, len(days)):
        parents, warmth = adults[day - 15], (temperature[day - 15] - 20) / 15
        hatched = 6.5 * parents * np.exp(warmth - parents / 400 + rng.normal(0, 0.1))
        adults[day] = hatched + 0.85 * adults[day - 1]
    columns = {"date": days, "flies": rng.poisson(adults), "temperature": temperature.round(1)}
    return pd.DataFrame(columns)[days >= "2020"]


def shops() -> pd.DataFrame:
    """Monthly sales of six shops, each with its own size, growth and season."""
    rng, months = np.random.default_rng(1), pd.period_range("2018-01", periods=72, freq="M")
    parts = []
    for shop in "ABCDEF":
        season = 0.2 * np.sin(2 * np.pi * (np.arange(72) / 12 + rng.random()))
        drift = rng.normal(0.005, 0.02, 72).cumsum() + rng.normal(0, 0.04, 72)
        sales = rng.uniform(100, 2000) * np.exp(season + drift)
        parts.append(pd.DataFrame({"shop": shop, "month": months, "sales": sales.astype(int)}))
    return pd.concat(parts)


def gestures() -> pd.DataFrame:
    """Noisy paths of a hand that draws one of three shapes, from five numbered people."""
    rng, parts = np.random.default_rng(2), []
    for person in range(5):
        for gesture, (across, up) in [("circle", (1, 1)), ("eight", (2, 1)), ("wave", (1, 3))] * 4:
            angle = np.linspace(0, 2 * np.pi, rng.integers(15, 25)) + rng.normal(0, 0.5)
            path = np.array([np.sin(across * angle), np.cos(up * angle)]) * (0.7 + 0.15 * person)
            x, y = (path + rng.normal(0, 0.5, path.shape)).round(2)
            labels = {"recording": len(parts) + 1, "person": f"P{person + 1}", "gesture": gesture}
            parts.append(pd.DataFrame({**labels, "x": x, "y": y}))
    return pd.concat(parts)


def tanks() -> pd.DataFrame:
    """A pump fills a tank that drains into a second, whose level is measured with some noise.

    The pump does nothing below 1 V, and the upper tank overflows into the lower.
    """
    rng = np.random.default_rng(3)
    settings = rng.uniform(0.5, 5.0, 100).round(2)
    pump = np.repeat(settings, rng.integers(10, 50, 100))[:2000]
    level = np.empty(len(pump))
    upper = lower = 4.0
    for step, voltage in enumerate(pump):
        level[step] = lower
        draining = 0.3 * np.sqrt(upper)
        upper = max(upper + 0.35 * max(voltage - 1, 0) - draining, 0)
        overflow = max(upper - 8, 0)
        upper -= overflow
        lower = max(lower + draining + 0.5 * overflow - 0.35 * np.sqrt(lower), 0)
    measured = level + rng.normal(0, 0.03, len(level))
    return pd.DataFrame({"second": np.arange(len(pump)), "pump": pump, "level": measured.round(2)})


if __name__ == "__main__":
    for make in (flies, shops, gestures, tanks):
        make().to_csv(Path(__file__).with_name(f"{make.__name__}.csv"), index=False)

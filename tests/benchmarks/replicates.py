"""False alarms, power and errors of peaks from a few replicates. The table is in docs/clinic.md."""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.linalg import helmert

sys.path.insert(0, str(Path(__file__).parents[1] / "analyses" / "peaks"))
from test_replicates import PERG, RESPONSE, measured, noise

from evokelet.signal.peaks.measuring import measure_peaks
from evokelet.signal.peaks.replicates import from_replicates

NULLS, RESPONSES = 1000, 100


def simulated(kind, count, rng):
    alarms = [measured(noise(kind, count, rng), rng)["P50"]["present"] for _ in range(NULLS)]
    rows = pd.DataFrame(
        measured(RESPONSE + noise(kind, count, rng), rng)["P50"] for _ in range(RESPONSES)
    )
    ratios = (
        np.sqrt(np.mean(rows[error] ** 2)) / rows[value].std()
        for value, error in (("latency_ms", "latency_se_ms"), ("amplitude_uv", "amplitude_se_uv"))
    )
    print(
        f"{kind}, {count} replicates: false alarms {np.mean(alarms):.1%}, found "
        f"{rows['present'].mean():.0%}, SE over true SD of time and size",
        *(f"{ratio:.2f}" for ratio in ratios),
    )


def real(folder, rng):
    """Orthogonal contrasts of three or more replicates are replicates of real noise."""
    alarms = []
    for file in sorted(folder.glob("S*.csv")):
        for eye in ("RE", "LE"):
            if len(x := pd.read_csv(file).filter(like=eye).to_numpy().T) > 2:
                pure = helmert(len(x)) @ x
                for signs in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
                    two = pure[:2] * np.array(signs)[:, None]
                    average = from_replicates(two, np.empty(0, int), slice(0, 255), 1694, 2, rng)
                    alarms.append(measure_peaks(average, PERG[1:2]).rows[0]["present"])
    print(f"real noise, 2 replicates: false alarms {np.mean(alarms):.1%} of {len(alarms)}")


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    for kind in ("white", "1/f", "drift", "alpha", "mains"):
        for count in (2, 3):
            simulated(kind, count, rng)
    if data := os.environ.get("EVOKELET_DATA"):
        real(Path(data, "clinic"), rng)

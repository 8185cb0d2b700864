"""An electrode that pops, or an amplifier that resets, tilts no average."""

import numpy as np
import pytest
from signals import SFREQ, averaged, eeg, responses, signal, vep

from evokelet.core.conditions import Condition

SECONDS, FLASHES = 40, 2 + np.arange(72) / 2
T = np.arange(SECONDS * SFREQ) / SFREQ


@pytest.mark.parametrize("jump_uv", [700, -20000])
@pytest.mark.parametrize("rise_s", [0.001, 0.03])
def test_the_average_is_the_planted_response(jump_uv, rise_s):
    x = responses(SECONDS, FLASHES) + 20 * T + jump_uv * np.clip((T - 20.2) / rise_s, 0, 1)
    made = averaged(signal(x, {"go": FLASHES}), Condition(marker=("go",), rate_hz=2))
    assert made.trials == 71
    assert np.ptp(made.mean_uv[0] - vep(np.arange(made.length) / SFREQ)) < 0.2


@pytest.mark.parametrize(
    "artefact",
    [
        900 * np.exp(-(((T - 20) / 0.05) ** 2)),
        3000.0 * (np.abs(T - 20) < 0.3),
        1000.0 * (T // 3 % 2),
        50000 * np.exp(-T / 2),
    ],
    ids=["a blink", "a brief overload", "a bad channel", "an electrode that settles"],
)
def test_what_rejection_or_the_spline_deals_with_makes_no_gap(artefact):
    assert signal(eeg(1, SECONDS, 0) + artefact, {"go": FLASHES}).segments == [(0, T.size)]

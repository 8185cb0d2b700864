"""A flipped average has lost the response, and kept the noise."""

import numpy as np
import pytest
from signals import averaged, eeg, responses, signal

from evokelet.core.averaging import difference
from evokelet.core.conditions import Condition
from evokelet.core.filters import band_mask
from evokelet.papers.nulls import flipped_mean
from evokelet.papers.protocol import condition_near
from evokelet.study.settings import Study

IRREGULAR = 2 + np.cumsum(np.random.default_rng(0).integers(25, 75, 200)) / 250
PROTOCOLS = {
    "an odd number of flashes": (2.0 + np.arange(41), {"rate_hz": 1}, None),
    "one train": (2 + np.arange(300) / 10, {"rate_hz": 10}, 100),
    "a period between samples": (2 + np.arange(400) / 14, {"rate_hz": 14}, 100),
    "three unequal trains": (
        np.concatenate([at + np.arange(n) / 10 for at, n in ((2, 60), (14, 90), (30, 120))]),
        {"rate_hz": 10},
        None,
    ),
    "deconvolved": (IRREGULAR, {"deconvolve": True, "epoch_s": 0.5}, None),
}


def both(data, protocol, highpass_hz=None):
    flashes, condition, epochs = PROTOCOLS[protocol]
    recording = signal(data, {"flash": flashes}, highpass_hz=highpass_hz)
    made = averaged(recording, Condition(marker=("flash",), **condition), epochs=epochs)
    return made, flipped_mean(recording, made)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_response_cancels(protocol):
    made, flipped = both(responses(55, PROTOCOLS[protocol][0]), protocol)
    assert flipped.shape == made.mean_uv.shape
    assert flipped.std() < 0.01 * made.mean_uv.std()


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_noise_stays(protocol):
    noise = np.random.default_rng(1).normal(size=(30, 50 * 250))
    made, flipped = both(noise, protocol)
    assert flipped.std() / made.mean_uv.std() == pytest.approx(1.05, abs=0.15)


@pytest.mark.parametrize("protocol", ["one train", "a period between samples"])
def test_the_noise_is_as_periodic_as_in_the_average(protocol):
    made, flipped = both(eeg(100, 50, 1, alpha_uv=0), protocol, 0.1)
    plain, null = (
        np.corrcoef(x[:, :250].ravel(), x[:, 250:500].ravel())[0, 1]
        for x in (band_mask(y, 250, (3, 20)) for y in (made.mean_uv, flipped))
    )
    assert null == pytest.approx(plain, abs=0.06)


def test_a_difference_and_a_single_epoch_have_no_null():
    recording = signal(eeg(1, 6, 0), {"flash": [2.0]})
    made = averaged(recording, Condition(marker=("flash",)))
    assert flipped_mean(recording, made) is None
    assert flipped_mean(recording, difference(("a", "b"), made, made)) is None


@pytest.mark.parametrize(
    ("rates", "name"), [((13.75, 14), "14"), ((13.75,), "13.75"), ((13,), None)]
)
def test_a_near_rate_stands_in_for_the_papers(rates, name):
    conditions = {str(hz): Condition(rate_hz=hz) for hz in rates}
    assert condition_near(Study(recordings="s.tsv", conditions=conditions), 14) == name

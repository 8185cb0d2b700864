"""Sequences of short and long flashes, with planted responses and with real ones."""

import numpy as np
import pandas as pd
import pytest
from analyses.prediction.contract import STUDY
from drawing import figure_inputs
from running import Ran
from signals import eeg, responses, signal, vep

from evokelet import InputError
from evokelet.analyses.prediction.analysis import ANALYSIS
from evokelet.analyses.prediction.compute import predict
from evokelet.analyses.prediction.findings import describe
from evokelet.analyses.prediction.sequences import FEWEST_STIMULI, Stimuli, _cycle
from evokelet.analyses.prediction.settings import MODELS
from evokelet.analyses.prediction.windows import Banded
from evokelet.core.conditions import Averaging, Condition
from evokelet.core.filters import band_pass
from evokelet.pipeline.steps.cvep import CHANNELS, flashes
from evokelet.preprocess.epoching import make_trials
from evokelet.study.datasets import CVEP_ARRAYS

SFREQ, BAND_HZ = 120, (3, 20)
CODES, SHOWINGS, CYCLES, CYCLE_S, TRIAL_S = 6, 3, 4, 2, 10
SECONDS = CODES * SHOWINGS * TRIAL_S
ONE, MARKED, FULL = MODELS


def trials(is_rotated=False):
    """Return the flashes' times, and whether each is long. Each trial cycles through one code."""
    rng, codes, at, is_long = np.random.default_rng(0), [], [], []
    for _ in range(CODES):
        frames = np.cumsum(np.r_[0, rng.integers(2, 7, 60)])
        frames = frames[frames < 60 * CYCLE_S - 1]
        codes.append((frames / 60, rng.random(frames.size) < 0.5))
    for k, (times, kinds) in enumerate(codes * SHOWINGS):
        times = (times + CYCLE_S * np.arange(CYCLES)[:, None]).ravel()
        first = is_rotated * rng.integers(10)
        at.append(1 + k * TRIAL_S + times[first:])
        is_long.append(np.tile(kinds, CYCLES)[first:])
    return np.concatenate(at), np.concatenate(is_long)


def summed(at, is_long):
    long = responses(SECONDS, at[is_long], SFREQ, lambda s: 2 * vep(s, 130))
    return long + responses(SECONDS, at[~is_long], SFREQ)


def noise(channels=1, size=10):
    return eeg(channels, SECONDS, 0, size, size, SFREQ)


def predicted(recording, epoch_s=0.4):
    conditions = {"c": Condition(marker=("short", "long"), deconvolve=True, epoch_s=epoch_s)}
    trials, _ = make_trials(recording, conditions, Averaging(skip_missing=True))
    found = predict(Banded(trials, BAND_HZ), "c", 0.01)
    return found and pd.DataFrame(found.rows).assign(condition="c").set_index("model", drop=False)


def rows_of(x, at, is_long, **more):
    return predicted(signal(x, {"short": at[~is_long], "long": at[is_long]}, SFREQ), **more)


def test_a_sum_is_predicted_up_to_the_ceiling_that_its_noise_sets():
    x, background = summed(*trials()), noise()[0]
    rows = rows_of(x + background, *trials())
    repeats = SHOWINGS * (CYCLES - 1)
    assert set(zip(rows["sequences"], rows["repeats"], strict=True)) == {(CODES, repeats)}
    signal, rest = (np.var(band_pass(y, SFREQ, BAND_HZ)) for y in (x, background))
    signal *= TRIAL_S / (CYCLES * CYCLE_S)
    assert rows["ceiling"][ONE] == pytest.approx(signal / (signal + rest / repeats), abs=0.02)
    assert rows["share"][MARKED] == pytest.approx(1, abs=0.04)
    assert rows["share"][ONE] < 0.6
    assert rows["r2_shuffled"].max() < 0.02
    (text, _) = describe({"prediction": rows.reset_index(drop=True)})
    assert f"predict {rows['share'][MARKED]:.0%} of the repeatable response" in text


def test_only_the_last_model_follows_adaptation():
    at, is_long = trials()
    is_rested = np.diff(at, prepend=-9) > 5.5 / 60  # the longest third of 2–6 frames
    shares = rows_of(summed(at[is_rested], is_long[is_rested]) + noise(size=2), at, is_long)
    assert shares["share"][FULL] > 0.95 > 0.8 > shares["share"][MARKED]


def test_a_response_that_repeats_but_is_no_sum_is_not_predicted():
    own = eeg(CODES, CYCLE_S, 1, 10, 0, SFREQ)
    x = np.tile(np.tile(own, TRIAL_S // CYCLE_S).ravel(), SHOWINGS)
    rows = rows_of(x + noise(size=2), *trials())
    assert rows["ceiling"].min() > 0.95
    assert rows["share"].max() < 0.02


def test_noise_and_a_flat_channel_get_no_share():
    rows = rows_of(np.vstack([noise(8), 0 * noise()]), *trials())
    assert rows["share"].isna().all()
    assert rows["r2"].count() == 8 * 3
    assert abs(rows["ceiling"].mean()) < 0.05
    assert "no response to c repeats" in next(describe({"prediction": rows.reset_index(drop=True)}))


def test_a_code_is_known_again_from_any_start_and_through_jitter_and_an_artefact():
    at, is_long = trials(is_rotated=True)
    x = summed(at, is_long) + noise(size=2)[0]
    x[5 * SFREQ : 5 * SFREQ + 10] += 3000
    rows = rows_of(x, at + np.random.default_rng(1).uniform(-0.002, 0.002, at.size), is_long)
    assert set(rows["sequences"]) == {CODES}
    assert rows["share"][MARKED] == pytest.approx(1, abs=0.03)
    assert rows["ceiling"].min() > 0.98


@pytest.mark.parametrize(("again", "is_code"), [(2, False), (6, True)])
def test_a_start_that_comes_again_makes_a_code_only_if_it_is_long(again, is_code):
    intervals = np.random.default_rng(0).uniform(5, 30, 200)
    at = np.cumsum(np.r_[0, intervals, intervals[: again * FEWEST_STIMULI]])
    cycle = _cycle(Stimuli(at, np.zeros(at.size, int)), 0.6)
    assert (0 if cycle is None else cycle.at.size) == 201 * is_code


def test_too_little_gives_nothing_and_too_much_a_plain_refusal():
    at, is_long = trials()
    assert rows_of(noise(), at[at < 4], is_long[at < 4]) is None
    at = 1 + np.cumsum(np.random.default_rng(0).uniform(0.03, 0.12, 2000))
    with pytest.raises(InputError, match="shorter `epoch_s`"):
        rows_of(noise(), at, np.arange(at.size) % 2 > 0, epoch_s=4)


@pytest.mark.parametrize(
    ("subject", "ceiling", "shares"),
    [
        ("01", 0.93, (0.36, 0.75, 0.79)),
        ("02", 0.66, (0.1, 0.6, 0.6)),
        ("03", 0.79, (0.25, 0.67, 0.7)),
    ],
)
def test_real_people_agree_with_an_independent_fit(public_data, subject, ceiling, shares):
    """That fit was of cycles 2–5 of each trial, cut from the authors' arrays by their labels."""
    with np.load(public_data / "cvep" / CVEP_ARRAYS[subject]) as stored:
        x, lights = stored["X"][:, CHANNELS.index("Oz")], np.tile(stored["V"][stored["y"]] > 0, 5)
    at, labels = map(np.array, zip(*flashes(lights, 240), strict=True))
    markers = {label: at[labels == label] / 240 for label in ("short", "long")}
    segments = [(k, k + x.shape[1]) for k in range(0, x.size, x.shape[1])]
    rows = predicted(signal(1e6 * x.ravel(), markers, 240, segments))
    assert set(rows["sequences"]) == {20}
    assert [rows["ceiling"][ONE], *rows["share"]] == pytest.approx([ceiling, *shares], abs=0.05)
    assert rows["r2_shuffled"].between(-0.1, 0.01).all()


def test_a_band_that_reaches_half_the_sampling_rate_is_refused(tmp_path):
    with pytest.raises(InputError, match="too slow for `band_hz`"):
        Ran(tmp_path, STUDY, {"band_hz": [3, 100], "simulate": {"subjects": 1, "flashes": 50}})


def test_a_study_with_no_repeats_is_reported_in_r2(tmp_path):
    ran = Ran(tmp_path, STUDY, {"simulate": {"flashes": 50}})
    shares, traces = ANALYSIS.plot(figure_inputs(ran))
    assert shares.figure.axes[0].get_ylabel().startswith("r²")
    measured, foretold = (line.get_ydata() for line in traces.figure.axes[1].lines)
    assert np.corrcoef(measured, foretold)[0, 1] > 0.9
    assert traces.figure.axes[0].lines[0].get_xdata()[-1] == pytest.approx(400, abs=15)
    text, _ = ANALYSIS.describe(ran.frames)
    assert "of the variance, noise and all" in text
    assert "(2 subjects)" in text
    assert "all markers" not in text

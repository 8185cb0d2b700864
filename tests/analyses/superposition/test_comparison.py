"""Exact sums, recorded in every way, must be called sums or else be left untested."""

import numpy as np
import pandas as pd
import pytest
from signals import SFREQ, eeg, responses, signal, tones, vep

from evokelet.analyses.superposition import comparison
from evokelet.analyses.superposition.findings import BY_CHANCE, NO_PROOF, describe
from evokelet.analyses.superposition.terms import NO_SUM, NOISY, SHIFTED, SUM
from evokelet.core.conditions import Averaging, Condition
from evokelet.preprocess.epoching import make_trials

SLOW = 2 + np.arange(60.0)
JITTERED = 2 + np.cumsum(np.random.default_rng(0).uniform(0.8, 1.2, 55))


def train(rate_hz, seconds=30):
    return 65 + np.arange(seconds * rate_hz) / rate_hz


def compared(rate_hz, slow=SLOW, fast=None, *, added=0, shape=vep, one=None, marks=None, **more):
    """Return the first channel's row, the obstacles, and the row of a flat channel."""
    fast = train(rate_hz) if fast is None else fast
    x = responses(100, np.r_[slow, fast], shape=shape) + added + eeg(1, 100, 0, 0.1, 0.1)[0]
    recording = signal([x, 0 * x], {"slow": slow, "fast": fast if marks is None else marks}, **more)
    conditions = {
        "vep": Condition(marker=("slow",), **one or {"epoch_s": 0.7}),
        "f": Condition(marker=("fast",), rate_hz=rate_hz, train_s=marks and 30),
    }
    trials = make_trials(recording, conditions, Averaging())[0]
    (row, flat), obstacles = comparison.compare(trials, "f", "vep")
    assert flat["outcome"] == NOISY
    return row, obstacles


def assert_plain(row, obstacles):
    assert (row["outcome"], obstacles) == (SUM, [])
    assert row["gain"] == pytest.approx(1, abs=0.015)
    assert row["delay_ms"] == pytest.approx(0, abs=0.2)


@pytest.mark.parametrize("rate_hz", [6, 9.61, 14])
@pytest.mark.parametrize("slow", [SLOW + 0.45 / SFREQ, JITTERED], ids=["late", "jittered"])
def test_flashes_between_samples_and_rates_off_a_bin(rate_hz, slow):
    assert_plain(*compared(rate_hz, slow))


def test_a_deconvolved_vep():
    slow = 2 + np.cumsum(np.random.default_rng(0).uniform(0.05, 0.25, 380))
    assert_plain(*compared(8, slow, one={"deconvolve": True, "epoch_s": 0.5}))


def test_an_epoch_that_holds_the_next_flash_does_not_count_it_twice():
    assert_plain(*compared(8, 2 + np.arange(120) / 2, one={"rate_hz": 2, "epoch_s": 1}))


def test_ready_made_epochs_on_a_baseline_of_their_own():
    slow = [(round(SFREQ * (s - 0.2)), round(SFREQ * (s + 0.76))) for s in SLOW]
    fast = [(SFREQ * s, SFREQ * (s + 3)) for s in range(65, 95, 3)]
    added = np.zeros(100 * SFREQ)
    for k, (start, stop) in enumerate(slow + fast):
        added[start:stop] = 5 + k % 7
    marks = list(range(65, 95, 3))
    assert_plain(*compared(9, added=added, marks=marks, segments=slow + fast, form="epochs"))


def test_a_train_that_is_marked_once():
    assert_plain(*compared(8, marks=[65.0]))


@pytest.mark.parametrize("notch_hz", [None, 50])
def test_mains_noise_on_a_harmonic_is_left_out(notch_hz):
    mains = tones(100, 50, [20]) * (np.arange(100 * SFREQ) > 63 * SFREQ)
    row, obstacles = compared(12.5, added=mains, notch_hz=notch_hz)
    assert_plain(row, obstacles)
    assert row["harmonics"] == 3


def test_a_later_response_has_a_positive_delay():
    row, _ = compared(8, fast=train(8) + 0.01, marks=[65.0])
    assert (row["outcome"], row["delay_ms"]) == (SHIFTED, pytest.approx(10, abs=0.5))


def ringing(seconds):
    return vep(seconds) + 4 * np.sin(2 * np.pi * 8 * seconds)


@pytest.mark.parametrize(
    ("why", "changes"),
    [
        (comparison.TOO_FEW, {"slow": SLOW[:8]}),
        (comparison.TOO_FEW, {"fast": train(8, 5)}),
        (comparison.TOO_FEW, {"form": "averages"}),
        (comparison.UNFINISHED, {"one": {"epoch_s": 0.2}}),
        (comparison.UNFINISHED, {"one": {"epoch_s": 0.35}, "shape": ringing}),
        (comparison.UNFINISHED, {"added": tones(100, 50, [20])}),
        (comparison.SLIDING, {"fast": train(8.03), "marks": [65.0]}),
    ],
    ids=["epochs", "segments", "averages", "short", "ringing", "mains", "wrong rate"],
)
def test_what_would_pass_for_no_sum_is_not_tested(why, changes):
    assert compared(8, **changes) == ({"outcome": NOISY, "note": why}, [why])


@pytest.mark.parametrize(
    "late",
    [
        lambda s: 6 * np.exp(-(((s - 0.22) / 0.1) ** 2)),
        lambda s: 4 * np.sin(2 * np.pi * 8 * s) * np.exp(-(((s - 0.3) / 0.07) ** 2)),
    ],
    ids=["slow wave", "burst after a lull"],
)
def test_a_sum_whose_vep_goes_on_past_a_quiet_end_is_never_called_no_sum(late):
    added = responses(100, np.r_[SLOW, train(8)] + 0.28, shape=late)
    _, obstacles = compared(8, added=added, one={"rate_hz": 1, "epoch_s": 0.45})
    assert obstacles == [comparison.UNFINISHED]
    assert_plain(*compared(8, added=added, one={"rate_hz": 1}))


def test_a_vep_that_outlasts_the_next_flash_serves_only_if_it_comes_back_in_phase():
    """The 500 ms from flash to flash are 4 cycles of 8 Hz, but 4.5 of 9 Hz."""
    slow = 2 + np.arange(120) / 2

    def at(rate_hz):
        added = responses(100, np.r_[slow, train(rate_hz)] + 0.36)
        return compared(rate_hz, slow, added=added, one={"rate_hz": 2})

    assert_plain(*at(8))
    assert at(9)[1] == [comparison.UNFINISHED]


def test_a_trial_is_levelled_by_its_end_and_not_by_its_response():
    response = np.r_[np.hanning(75), np.zeros(25)]
    assert comparison._levelled(response + np.array([[3], [-40]])) == pytest.approx(
        np.tile(response, (2, 1))
    )


def test_a_rate_at_the_mains_frequency_is_not_tested():
    assert compared(50)[1] == [comparison.FILTERED]


def test_the_findings_count_outcomes_and_keep_the_untested_apart():
    columns = ["outcome", "p_sum", "gain", "delay_ms", "note"]
    rows = [
        (SHIFTED, 0.001, 0.5, -10, ""),
        (SHIFTED, 0.001, 2, 4, ""),
        (NO_SUM, 0.001, 9, 50, ""),
        (NOISY, 0.001, None, None, "Noise."),
        (NOISY, None, None, None, "Record more."),
    ]
    table = pd.DataFrame(rows, columns=columns).assign(channel="Oz", condition="f8")
    assert list(describe({"superposition_test": table})) == [
        f"Is f8 a sum of VEPs? At Oz, of 4 subjects, it is consistent with {SHIFTED} in 2, "
        f"{NO_SUM} in 1 and {NOISY} in 1. In 1 of the last it is at least not the plain sum. "
        f"That other gain is 0.50 to 2.00, and the delay −10 to 4 ms. {NO_PROOF} {BY_CHANCE} "
        "At Oz it could not be tested in 1 of 5 subjects. Record more."
    ]


def test_the_findings_never_say_that_a_response_is_a_sum():
    row = {"channel": "Oz", "outcome": SUM, "p_sum": 0.5, "note": ""}
    table = pd.DataFrame([row | {"condition": name} for name in ("f8", "f14")])
    assert list(describe({"superposition_test": table})) == [
        f"Is f8 a sum of VEPs? At Oz it is consistent with a sum. {NO_PROOF}",
        "Is f14 a sum of VEPs? At Oz it is consistent with a sum.",
    ]

"""The analyses of trains, and the cleaning, take the trials that a `where` selects."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from analyses.prediction import test_sequences as sequences
from faulty_cap import cap
from nulls.tagging import scored
from running import Ran
from signals import eeg, responses, signal, tones, vep

from evokelet.analyses.prediction.compute import predict
from evokelet.analyses.prediction.windows import Banded
from evokelet.analyses.superposition.comparison import compare
from evokelet.core.conditions import Averaging, Condition
from evokelet.preprocess.epoching import make_trials


@pytest.mark.parametrize("size", [1, 3])
def test_tagging_scores_the_selected_sequences(size):
    starts, sizes = 2 + 25 * np.arange(6), np.array([1, 3] * 3)
    x = np.repeat(sizes, 25 * 250) * tones(150, 1.2, [1, 0, 0, 0, 2]) + eeg(1, 150, 0, 0.2, 0)
    made = signal(x, {"go": starts})
    made = replace(made, events=made.events.assign(size=sizes))
    condition = Condition(marker=("go",), tags_hz=(6, 1.2), train_s=21, where=f"size == {size}")
    found, _ = scored(made, condition)
    assert np.abs(found.z[0, [0, 4]]) == pytest.approx([size, 2 * size], rel=0.03)


def test_superposition_compares_the_selected_flashes_with_the_selected_trains():
    """From 30 to 65 s the flashes evoke twice as much, and from 100 s the train three times."""
    slow, fast = 2 + np.arange(60.0), 65 + np.r_[np.arange(240), np.arange(280, 520)] / 8
    x = responses(135, np.r_[slow, slow[30:], fast, fast[240:], fast[240:]])
    made = signal(x + eeg(1, 135, 0, 0.1, 0.1), {"slow": slow, "fast": fast})
    for one, train, gain in (("< 32", "< 99", 1), ("< 32", "> 99", 3), (">= 32", "> 99", 1.5)):
        conditions = {
            "vep": Condition(marker=("slow",), epoch_s=0.7, where=f"onset_s {one}"),
            "f": Condition(marker=("fast",), rate_hz=8, where=f"onset_s {train}"),
        }
        (row,), _ = compare(make_trials(made, conditions, Averaging())[0], "f", "vep")
        assert row["gain"] == pytest.approx(gain, rel=0.02)


def test_prediction_leaves_out_the_sequences_that_are_not_selected():
    """Each code's last showing evokes the opposite response, which would cost two thirds."""
    at, is_long = sequences.trials()
    x, rate = sequences.summed(at, is_long), sequences.SFREQ
    x[120 * rate :] *= -1
    made = signal(x + sequences.noise(size=1), {"short": at[~is_long], "long": at[is_long]}, rate)
    c = Condition(marker=("short", "long"), deconvolve=True, epoch_s=0.4, where="onset_s < 120")
    found = predict(Banded(make_trials(made, {"c": c}, Averaging())[0], (3, 20)), "c", 0.01)
    row = pd.DataFrame(found.rows).set_index("model").loc[sequences.MARKED]
    assert (row["sequences"], row["repeats"]) == (6, 6)
    assert row["share"] == pytest.approx(1, abs=0.03) and row["ceiling"] > 0.98


def test_cleaning_sees_a_log_s_selection(tmp_path):
    """Every other flash evokes twice as much; of those, one has an artefact under `reject_uv`."""
    at = 2 + np.cumsum(np.random.default_rng(0).uniform(1.1, 1.6, 60)).round(2)
    made = replace(cap(16, 90, noise=0.2, response=0), flashes_s={"vep": at})
    made.row("Oz")[:] += responses(90, np.r_[at, at[::2]], 200)
    made.row("Oz")[:] += responses(90, at[[10]], 200, lambda s: 8 * vep(s, 250))
    log = pd.DataFrame({"onset": at + 7, "size": [2, 1] * 30})
    log.to_csv(tmp_path / "log.csv", index=False)
    row = f"a,{made.save(tmp_path / 'a_raw.fif')},{tmp_path / 'log.csv'}"
    (sheet := tmp_path / "s.csv").write_text(f"subject,file,trial_log\n{row}\n")
    study = {"recordings": str(sheet), "channels": ["Oz"], "cleaning": {"epochs": "reject"}}
    study["conditions"] = {"big": {"marker": "vep", "where": "size == 2"}}
    ran = Ran(tmp_path, study, {"analyses": {"measures": {"bootstrap": 20, "band_hz": None}}})
    reasons = ran.events["rejected_by"].fillna("").tolist()
    assert reasons == ["cleaning" if k == 10 else "where" * (k % 2) for k in range(60)]
    p100 = ran.peaks.query("component == 'P100'")["amplitude_uv"].item()
    assert p100 == pytest.approx(20, abs=1)

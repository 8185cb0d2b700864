from dataclasses import replace

import numpy as np
import pytest
from signals import SFREQ, column, eeg, harmonics_of, responses, signal, tones, trials_of, vep

from evokelet import InputError
from evokelet.core.conditions import Averaging, Condition
from evokelet.core.windows import used_spans
from evokelet.preprocess.listing import listed


def marked(data, onsets_s, **columns):
    made = signal(data, {"x": onsets_s})
    return replace(made, events=made.events.assign(**columns))


def where(text, **more):
    return Condition(marker=("x",), where=text, **more)


def test_overlapping_selected_trials_stay_one_block_and_the_cleaning_gets_only_those():
    recording = marked(eeg(1, 12, 0), [1, 1.4, 1.8, 5, 7, 9], kind=[1, 2, 1, 2, 1, None])
    trials = trials_of(recording, condition := where("kind == 1"))
    assert trials.table["rejected_by"].tolist() == ["", "where", "", "where", "", "where"]
    assert trials.single("it")["block"].tolist() == [0, 0, 1]
    assert trials.clean_stimuli("it", 0, 10).tolist() == [250, 450, 1750]
    spans = used_spans(recording, "it", {"it": condition}, Averaging())
    assert spans[:, 0].tolist() == [250, 450, 1750]
    assert trials.select(np.arange(6) > 0).evokeds["it"].used.tolist() == [450, 1750]


def test_deconvolution_models_the_stimuli_that_are_not_selected():
    """Each selected stimulus is followed closely by another, whose response is twice as large."""
    rng = np.random.default_rng(0)
    onsets = 1 + np.cumsum(np.tile([60, 10], 150) + rng.integers(0, 40, 300)) / SFREQ
    x = responses(70, onsets[::2]) - 2 * responses(70, onsets[1::2]) + eeg(1, 70, 0, 0.2, 0.1)
    recording = marked(x, onsets, kind=np.tile([1, 2], 150))
    for kind, gain in ((1, 1), (2, -2)):
        condition = where(f"kind == {kind}", deconvolve=True, epoch_s=0.3)
        made = trials_of(recording, condition).evokeds["it"]
        error = made.mean_uv[0] - gain * vep(np.arange(75) / SFREQ)
        assert made.trials == 150 and np.ptp(error) < 0.5
        assert made.blocks_uv.mean(axis=0) == pytest.approx(made.whole_uv, abs=1e-3)


@pytest.mark.parametrize("is_each_marked", [False, True])
def test_a_steady_state_selects_trains(is_each_marked):
    """Trains that one marker starts run into each other; the others have a value at the first."""
    starts = 2 + np.arange(4) * (8 if is_each_marked else 6)
    sizes = np.array([2, 5, 2, 5])
    gain = sizes[np.clip(np.searchsorted(starts, np.arange(36 * SFREQ) / SFREQ, "right") - 1, 0, 3)]
    x = gain * tones(36, 10, [1]) + eeg(1, 36, 0, 0.1, 0)
    each = np.arange(60 if is_each_marked else 1)
    values = np.where(each == 0, sizes[:, None], np.nan).ravel()
    recording = marked(x, (starts[:, None] + each / 10).ravel(), size=values)
    for size in (2, 5):
        condition = where(f"size == {size}", rate_hz=10, train_s=None if is_each_marked else 6)
        found = column(harmonics_of(recording, condition), "amplitude_uv", harmonic=1)
        assert found == pytest.approx([size], abs=0.05)
        rows = listed(trials_of(recording, condition))
        assert [(r["onset_s"], r["used"]) for r in rows] == [
            *zip(starts, sizes == size, strict=True)
        ]


def test_a_column_that_varies_within_a_steady_train_is_refused():
    recording = marked(eeg(1, 9, 0), 1 + np.arange(60) / 10, face=np.arange(60) % 5 == 0)
    with pytest.raises(InputError, match="selected whole"):
        trials_of(recording, where("face == true", rate_hz=10))


def test_an_empty_selection_says_why():
    recording = marked(eeg(1, 9, 0), [1, 3, 5], kind=[1, 2, 1])
    with pytest.raises(InputError, match=r"`kind == 3` is true of none of the 3.*holds 1, 2"):
        trials_of(recording, where("onset_s > 0 and kind == 3"))

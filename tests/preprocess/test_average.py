import mne
import numpy as np
import pytest
from running import F8, VEP, Ran
from signals import signal
from writers import edf, flash_notes

from evokelet import InputError
from evokelet.core.conditions import Averaging, Condition
from evokelet.io.storage.results import read_result
from evokelet.io.storage.trials import read_evokeds
from evokelet.pipeline.remedies import of_error
from evokelet.pipeline.steps import average
from evokelet.simulate.template import Knots


def averaged(folder, x, markers_s, condition, segments=None, **averaging):
    """Average samples at 100 Hz as they are, with no drift removed."""
    given, made = signal(x, markers_s, 100, segments, highpass_hz=None), folder / "trials"
    try:
        average.run(
            given, made, folder / "mean-ave.fif", {"c": condition}, Averaging(**averaging), {}
        )
    except InputError as error:
        raise InputError(of_error(error)) from None
    return read_evokeds(made)["c"], read_result(made).rows("epochs")[0]


def test_the_average_is_the_plain_mean_of_the_first_clean_epochs_within_segments(tmp_path):
    x = np.random.default_rng(0).normal(30, 1, (1, 4000))
    x[0, 640:660] += 1000
    markers, segments = {"go": [1, 6, 14.5, 20, 25, 30, 39.5]}, [(0, 1500), (1500, 4000)]
    made, counts = averaged(tmp_path, x, markers, Condition(marker=("go",)), segments, epochs=3)
    assert [counts[key] for key in ("found", "rejected", "used")] == [5, 1, 3]
    expected = np.mean([x[:, start : start + 100] for start in (100, 2000, 2500)], axis=0)
    assert np.allclose(made.mean_uv, expected)
    (evoked,) = mne.read_evokeds(tmp_path / "mean-ave.fif", verbose="error")
    assert np.allclose(1e6 * evoked.data, expected)


def test_steady_epochs_stay_inside_their_trains(tmp_path):
    condition, x = Condition(marker=("go",), rate_hz=10, train_s=3), np.full((1, 2000), 99.0)
    x[0, 150:400] = x[0, 1050:1300] = 1
    made, _ = averaged(tmp_path, x, {"go": [1, 10]}, condition, reject_uv=None)
    assert made.used.size == 12
    assert (made.mean_uv == 1).all()


@pytest.mark.parametrize(
    ("condition", "words"),
    [
        (Condition(marker=("stop",)), "no marker 'stop'"),
        (Condition(marker=("go",), rate_hz=8.5), "never comes at 8.5 Hz.* comes at 1 Hz"),
        (Condition(marker=("go",), epoch_s=60), "shorter `epoch_s`"),
        (Condition(marker=("go",)), "too few epochs: 10 found"),
    ],
)
def test_bad_input_names_the_file_and_the_cause(tmp_path, condition, words):
    with pytest.raises(InputError, match=f"given.edf: .*{words}"):
        averaged(tmp_path, np.zeros((1, 1200)), {"go": np.arange(10)}, condition, epochs=50)


def test_a_deconvolved_response_is_the_planted_one_and_serves_as_the_template(tmp_path):
    cohort = {"subjects": 1, "sfreq_hz": 500, "flashes": 600, "background": 0.1, "delay_sd_ms": 0}
    conditions = {"fast": {"marker": "flash", "rate_hz": 12, "deconvolve": True}, "f8": F8}
    study = {"simulate": cohort, "channels": ["Oz"], "conditions": conditions, "resample_hz": 1000}
    ran = Ran(tmp_path, study, {"analyses": {"synthesis": {}}})
    planted = Knots(*ran.result("simulate", "S01").array("knots")).curve()(np.arange(500) / 500)
    assert np.corrcoef(ran.evokeds("S01").mean("fast")[0], planted)[0, 1] > 0.98
    assert ran.regression.query("template == 'own'")["adj_r2"].min() > 0.95


def test_blinks_are_rejected(tmp_path):
    cohort = {"subjects": 1, "sfreq_hz": 200, "background": 0.01, "response": 0}
    study = {"simulate": cohort | {"blinks_per_min": 10}, "channels": ["Oz"]}
    sizes = []
    for limit in (None, 200):
        ran = Ran(tmp_path, study, {"conditions": {"vep": VEP}, "averaging": {"reject_uv": limit}})
        sizes.append(ran.evokeds("S01").mean("vep").std())
    assert sizes[0] > 3 * sizes[1]


def test_markers_that_a_delay_moves_out_of_the_data_are_no_matter_of_rate(tmp_path):
    with pytest.raises(InputError, match=r"outside the data.*marker_delay_ms"):
        averaged(tmp_path, np.zeros((1, 200)), {"go": [-0.1]}, Condition(marker=("go",)))


def test_what_is_left_out_names_its_file_without_the_folder(tmp_path):
    file = edf(tmp_path / "a.edf", notes=flash_notes())
    (tmp_path / "s.tsv").write_text(f"subject\tfile\na\t{file}")
    study = {"recordings": str(tmp_path / "s.tsv"), "channels": ["Oz"], "conditions": {"v": VEP}}
    ran = Ran(tmp_path, study, {"averaging": {"skip_missing": True, "epochs": 50}})
    (warning,) = ran.quality.query("check == 'left out'")["warning"]
    assert warning.startswith("Left out: a.edf: condition 'v' has too few epochs")
    assert "go on" not in warning


@pytest.mark.parametrize(
    ("intervals_s", "more", "checks"),
    [
        ([0.1, 0.4] * 20, {}, {"overlapping responses"}),
        ([0.25] * 40, {}, set()),
        (np.random.default_rng(0).uniform(0.05, 0.2, 150), {"deconvolve": True}, set()),
        (np.random.default_rng(1).uniform(0.5, 1.5, 100), {"rate_hz": 1}, set()),
    ],
)
def test_overlap_is_warned_of_and_jitter_is_not(tmp_path, intervals_s, more, checks):
    at, condition = np.cumsum(intervals_s), Condition(marker=("go",), epoch_s=0.3, **more)
    averaged(tmp_path, np.zeros((1, round(100 * at[-1]) + 100)), {"go": at}, condition)
    found = read_result(tmp_path / "trials").rows("checks")
    assert {row["code"] for row in found if row["warning"]} == checks


@pytest.mark.parametrize(("late_s", "expected"), [(0, []), (0.003, [3]), (0.008, [-2])])
def test_stimuli_between_samples_are_warned_of(tmp_path, late_s, expected):
    at, condition = np.arange(1, 20) + late_s, Condition(marker=("go",), epoch_s=0.3)
    averaged(tmp_path, np.zeros((1, 2100)), {"go": at}, condition)
    found = read_result(tmp_path / "trials").rows("checks")
    assert [r["value"] for r in found if r["code"] == "between samples"] == pytest.approx(expected)

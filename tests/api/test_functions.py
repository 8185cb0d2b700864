"""The Python functions against planted truth, and against the workflow on the same epochs."""

import re
import shutil
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import pytest
from driving import ROOT
from running import Ran
from signals import SFREQ, eeg, tones, vep

import evokelet
from evokelet.api.frames import typed
from evokelet.pipeline.columns import TESTS

INFO = mne.create_info(["Oz", "O1", "VEOG"], SFREQ, ["eeg", "eeg", "eog"])


def epochs_of(waves, tmin):
    """Twenty epochs of each wave in 1/f noise, on each channel."""
    data = np.repeat(list(waves.values()), 20, axis=0)[:, None]
    count, _, length = data.shape
    noise = eeg(3, count * length / SFREQ, 1, 2, 1).reshape(3, count, length).swapaxes(0, 1)
    codes = np.repeat(np.arange(len(waves)) + 1, 20)
    events = np.c_[2 * length * np.arange(count), 0 * codes, codes]
    names = {name: code for code, name in enumerate(waves, 1)}
    return mne.EpochsArray(1e-6 * (data + noise), INFO, events, tmin, names, verbose="error")


@pytest.fixture(scope="module")
def transients():
    times = np.arange(-50, 125) / SFREQ
    return epochs_of({"face": vep(times), "face/left": vep(times, 120)}, -0.2)


def in_a_study(folder, epochs, conditions):
    epochs.save(folder / "a-epo.fif", verbose="error")
    (folder / "sheet.csv").write_text(f"subject,file\na,{folder}/a-epo.fif\n")
    study = {"recordings": f"{folder}/sheet.csv", "channels": ["Oz", "O1"]}
    return Ran(folder, study | {"conditions": conditions, "analyses": {"measures": {}}})


def assert_same(found, table):
    assert list(found) == list(table)
    pd.testing.assert_frame_equal(
        found.drop(columns="subject"), table.drop(columns="subject"), False, rtol=1e-4, atol=1e-9
    )


def test_peaks_are_the_planted_ones_and_the_workflows(transients, tmp_path):
    before = transients.get_data()
    found = evokelet.measure_peaks(transients)
    p100 = found.query("component == 'P100' and channel == 'Oz'").set_index("condition")
    assert dict(p100["latency_ms"]) == pytest.approx({"face": 100, "face/left": 120}, abs=3)
    assert list(p100["amplitude_uv"]) == pytest.approx([10, 10], abs=1.5)
    conditions = {"face": {"marker": "1"}, "face/left": {"marker": "2"}}
    assert_same(found, in_a_study(tmp_path, transients, conditions).peaks)
    assert np.array_equal(before, transients.get_data()) and "face" in transients.event_id


def test_an_average_has_peaks_but_no_errors_and_a_bad_channel_is_left_out(transients):
    evoked = transients["left"].average()
    evoked.info["bads"] = ["O1"]
    (row,) = evokelet.measure_peaks(evoked, windows_ms={"P1": (90, 150)}).itertuples()
    assert (row.channel, row.condition, row.latency_ms) == (
        "Oz",
        "face/left",
        pytest.approx(120, 0.03),
    )
    assert np.isnan(row.p_peak)


def test_harmonics_are_the_planted_ones_and_the_workflows(tmp_path):
    epochs = epochs_of({"on": tones(5, 12, [4, 2], first_s=0.2)}, -0.2)
    found = evokelet.measure_steady_state(epochs, 12)
    at_oz = found.query("channel == 'Oz'")
    assert list(at_oz["amplitude_uv"]) == pytest.approx([4, 2, 0], abs=0.15)
    assert list(at_oz["phase_deg"][:2]) == pytest.approx([0, 0], abs=4)
    ran = in_a_study(tmp_path, epochs, {"on": {"marker": "on", "rate_hz": 12}})
    assert_same(found, ran.steady_state)


def test_bad_input_is_refused_and_doubtful_input_is_warned_of(transients):
    mean = transients.average()
    for call, words in [
        (lambda: evokelet.measure_peaks(np.zeros((3, 4))), "Epochs or Evoked"),
        (lambda: evokelet.measure_peaks(transients, preset="patern"), "- `preset` is 'patern'"),
        (lambda: evokelet.measure_peaks(transients, reject_uv=1), "^condition 'face' has too few"),
        (
            lambda: evokelet.measure_peaks(transients, reject_uv=2e-4),
            r"in µV.*volts.*info\['bads'\]",
        ),
        (lambda: evokelet.measure_peaks(transients, windows_ms={"P1": (0.08, 0.14)}), "seconds"),
        (lambda: evokelet.measure_peaks([mean, mean.copy().pick("Oz")]), "each on its own"),
        (lambda: evokelet.measure_steady_state(transients, [12, 15]), "one number"),
        (lambda: evokelet.measure_steady_state(transients, 1.2), "measure_tags"),
        (lambda: evokelet.measure_steady_state(transients, 12), "no epoch of"),
    ]:
        with pytest.raises(evokelet.InputError, match=words):
            call()
    with pytest.warns(UserWarning, match="face/left, Oz: A larger wave"):
        evokelet.measure_peaks(transients, windows_ms={"P100": (60, 108)})
    with pytest.warns(UserWarning, match="window of P3 .* ends after the epoch"):
        evokelet.measure_peaks(transients, windows_ms={"P3": (400, 600)})


@pytest.mark.filterwarnings("ignore:.*A larger wave")
@pytest.mark.parametrize("shift_ms", [-18, -1.5, 1])
@pytest.mark.parametrize("is_averaged", [False, True])
def test_a_shift_by_part_of_a_sample_moves_latency_and_phase(shift_ms, is_averaged):
    def measured(wave, shift_s, measure, *rate):
        data = 1e-6 * np.tile(wave, (2, 3, 1))
        given = mne.EpochsArray(data, INFO, tmin=-0.2, verbose="error").shift_time(shift_s)
        return measure(given.average() if is_averaged else given, *rate)

    flash, flicker = vep(np.arange(-50, 125) / SFREQ), tones(5, 12, [4], first_s=0.2)
    shifts = (0, shift_ms / 1000)
    ms = [measured(flash, s, evokelet.measure_peaks)["latency_ms"][1] for s in shifts]
    assert ms[1] - ms[0] == pytest.approx(shift_ms, abs=0.3)
    phase = measured(flicker, shifts[1], evokelet.measure_steady_state, 12)["phase_deg"][0]
    assert phase == pytest.approx(-0.36 * 12 * shift_ms, abs=1)


def test_a_window_after_the_first_second_is_measured():
    epochs = epochs_of({"slow": vep(np.arange(-50, 500) / SFREQ - 1.2)}, -0.2)
    found = evokelet.measure_peaks(epochs, windows_ms={"P": (1250, 1400)})
    assert found["latency_ms"][0] == pytest.approx(1300, abs=3)


def test_stored_results_open_typed_with_names_whole(tmp_path):
    stored = next((ROOT / "tests/report/format-1").rglob("datapackage.json")).parent
    folder = shutil.copytree(stored, tmp_path / "study")
    head = (folder / "tables/epochs.tsv").read_text().splitlines()[0]
    (folder / "tables/epochs.tsv").write_text(f"{head}\n007\t'-a\t9\t\t7\nNA\tb\t3\t1\t2\n")
    results = evokelet.open_results(folder)
    assert all(len(table.columns) for table in results.tables.values())
    epochs = results.tables["epochs"]
    assert list(epochs["subject"]) == ["007", "NA"] and epochs["condition"][0] == "-a"
    assert epochs["rejected"].isna().tolist() == [True, False] and epochs["found"].sum() == 12
    assert results.version == "0001" and "averaging" in results.settings
    with pytest.raises(evokelet.InputError, match="Name one of them"):
        evokelet.open_results(tmp_path)
    with pytest.raises(KeyError, match="'epochs'"):
        results.tables["epoch"]


def test_the_manuals_example_runs():
    code = re.search(r"```python\n(.+?)```", Path(ROOT, "docs/python.md").read_text(), re.DOTALL)
    exec(code[1], names := {})
    assert names["p100"]["latency_ms"].item() == pytest.approx(100, abs=3)
    assert names["harmonics"]["amplitude_uv"][0] == pytest.approx(3, abs=0.2)


def test_complex_amplitudes_give_columns_of_the_table_tests():
    z = np.random.default_rng(0).normal(1, 1, (9, 2, 2)) @ [1, 1j]
    found = evokelet.compare_complex(z)
    declared = typed([], {name: TESTS.columns[name].type for name in found})
    assert dict(found.dtypes) == dict(declared.dtypes)

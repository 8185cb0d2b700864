"""FIF as MNE writes it: raw, split, epochs and averages; and the averages that we write."""

import matplotlib.pyplot as plt
import mne
import numpy as np
import pytest
import writers
from writers import DATA, FLASHES, NAMES, SAMPLES, SFREQ, noise

from evokelet import InputError, read_recording
from evokelet.io.saving import Average, write_averages
from evokelet.io.settings import Derivation, Run
from evokelet.preprocess.loading import load_run


def taken(path, channels=NAMES):
    return load_run(Run(file=str(path)), Derivation(channels=channels))


def epochs(tmin=-0.1, raw=None, **options):
    events = np.column_stack([FLASHES, 0 * FLASHES, [3, 7] * 3])
    names = {"face/left": 3, "house/left": 7}
    raw = writers.raw() if raw is None else raw
    return mne.Epochs(raw, events, names, tmin, 0.496, None, verbose="error", **options)


@pytest.mark.parametrize("name", ["a-epo.fif", "unmarked.fif.gz"])
def test_epochs_lie_end_to_end_with_a_marker_at_each_time_0(tmp_path, name):
    epochs().save(tmp_path / name, verbose="error")
    got = taken(tmp_path / name)
    assert got.form == "epochs"
    assert got.breaks == [150, 300, 450, 600, 750]
    markers = {label: at.tolist() for label, at in got.recording.markers.items()}
    assert markers["face/left"] == markers["3"] == markers["face"] == [25, 325, 625]
    assert markers["house/left"] == markers["7"] == [175, 475, 775]
    assert len(markers["left"]) == 6
    planted = np.hstack([DATA[:, at - 25 : at + 125] for at in FLASHES])
    np.testing.assert_allclose(got.recording.data_uv, planted, atol=1e-4)


def test_a_bad_span_in_kept_epochs_stays_bad(tmp_path):
    raw = writers.raw()
    raw.annotations.append(FLASHES[1] / SFREQ, 0.1, "BAD_blink")
    epochs(raw=raw, reject_by_annotation=False).save(tmp_path / "a-epo.fif", verbose="error")
    assert taken(tmp_path / "a-epo.fif").recording.segments[1:3] == ((150, 175), (200, 300))


def test_epochs_without_their_stimulus_are_refused(tmp_path):
    epochs(tmin=0.2).save(tmp_path / "a-epo.fif", verbose="error")
    with pytest.raises(InputError, match="leave out the stimulus"):
        taken(tmp_path / "a-epo.fif")


def test_averages_keep_their_names_and_counts_and_standard_errors_are_skipped(tmp_path):
    made = epochs()
    evokeds = [made["face"].average(), made.standard_error(), made["house"][:2].average().crop(0)]
    evokeds[2].comment = "дом/left"
    mne.write_evokeds(tmp_path / "a-ave.fif", evokeds, verbose="error")
    got = taken(tmp_path / "a-ave.fif")
    assert (got.form, got.trials) == ("averages", {"face/left": 3, "дом/left": 2})
    assert got.recording.segments == ((0, 150), (150, 275))
    assert [at.tolist() for at in got.recording.markers.values()] == [[25], [150]]
    np.testing.assert_allclose(got.recording.data_uv[:, 150:], 1e6 * evokeds[2].data, atol=1e-4)


def test_a_projector_is_applied_as_mne_applies_it(tmp_path):
    raw = writers.raw().set_eeg_reference("average", projection=True, verbose="error")
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    epochs(raw=raw, proj=False).save(tmp_path / "a-epo.fif", verbose="error")
    expected = DATA[1] - DATA.mean(axis=0)
    got = taken(tmp_path / "a_raw.fif", ("Oz",)).recording
    np.testing.assert_allclose(got.data_uv[0], expected, atol=1e-4)
    assert "projectors were applied" in got.notes[0]
    got = taken(tmp_path / "a-epo.fif", ("Oz",)).recording
    np.testing.assert_allclose(got.data_uv[0, 25:150], expected[FLASHES[0] :][:125], atol=1e-4)


def test_a_bad_span_of_one_channel_spares_the_others(tmp_path):
    raw = writers.raw(first_samp=500)
    raw.annotations.append([4, 7], 1, "BAD_pop", ch_names=[["O1"], []])
    raw.save(path := tmp_path / "a_raw.fif", verbose="error")
    assert read_recording(path, channels=["Oz"]).segments == ((0, 1250), (1500, SAMPLES))
    assert read_recording(path).segments == ((0, 500), (750, 1250), (1500, SAMPLES))


@pytest.mark.parametrize("make", [writers.raw, epochs, lambda: epochs().average()])
@pytest.mark.parametrize("share", [0.02, 0.5, 0.9])
def test_a_file_that_is_cut_short_is_refused(tmp_path, make, share):
    make().save(path := tmp_path / "a.fif", verbose="error")
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match="export it again"):
        read_recording(path)


def test_written_averages_have_what_mne_needs_to_plot_them(tmp_path):
    channels, data = ["O1", "Oz", "O2", "A5", "Затылок"], noise(5, 100)
    write_averages(
        path := tmp_path / "a-ave.fif",
        [Average("вспышка &amp; 1", data, 40, -0.1), Average("f8", data[:, :50], 7)],
        sfreq_hz=SFREQ,
        channels=channels,
        positions_m={"A5": (-0.03, -0.05, 0.11)},
        highpass_hz=0.1,
        reference="Fz",
    )
    evoked = mne.read_evokeds(path, "вспышка &amp; 1", verbose="error")
    np.testing.assert_allclose(1e6 * evoked.data, data, atol=1e-4)
    assert (evoked.ch_names, evoked.nave, evoked.first) == (channels, 40, -25)
    assert evoked.info["highpass"] == pytest.approx(0.1)
    assert (evoked.info["description"], evoked.info["custom_ref_applied"]) == ("Reference: Fz", 1)
    places = evoked.get_montage().get_positions()["ch_pos"]
    np.testing.assert_allclose(places["A5"], (-0.03, -0.05, 0.11), atol=1e-6)
    assert places["O1"][0] < -0.02 < 0.02 < places["O2"][0]
    assert places["Oz"][1] < -0.07
    plt.close(evoked.plot_joint(show=False))
    assert taken(path).trials == {"вспышка &amp; 1": 40, "f8": 7}


def test_epochs_named_in_cyrillic_open_although_mne_cannot_read_them_back(tmp_path):
    made = epochs()
    made.event_id = {"левый": 3, "правый глаз": 7}
    made.save(tmp_path / "a-epo.fif", verbose="error")
    markers = taken(tmp_path / "a-epo.fif").recording.markers
    assert markers["левый"].tolist() == [25, 325, 625]
    assert markers["правый глаз"].tolist() == [175, 475, 775]

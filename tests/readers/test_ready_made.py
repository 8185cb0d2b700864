"""Epochs and averages that were cut elsewhere: their time 0, their baseline and their unit."""

import mne
import numpy as np
import pytest
import writers

from evokelet import InputError, read_recording
from evokelet.io.settings import Derivation, ReaderOptions, Run
from evokelet.preprocess import filters
from evokelet.preprocess.concatenation import concatenate
from evokelet.preprocess.loading import load_run

SFREQ, TRIALS = writers.SFREQ, 8


def wave(t):
    """A P100 of 10 µV, and a steady response at 70% of the Nyquist frequency."""
    return 10 * np.exp(-0.5 * ((t - 0.1) / 0.012) ** 2) + np.sin(2 * np.pi * 87.5 * t)


def trials(t, shape=wave):
    return np.tile(shape(t), (TRIALS, 3, 1))


def epochs(data, tmin, sfreq=SFREQ, kinds="eeg", names=writers.NAMES):
    info = mne.create_info(list(names), sfreq, kinds)
    return mne.EpochsArray(1e-6 * data, info, tmin=tmin, event_id={"flash": 1}, verbose="error")


def saved(made, path):
    made.save(path, verbose="error")
    return path


def taken(path, channels=("Oz",), **reading):
    run = Run(file=str(path), reading=ReaderOptions(**reading))
    return load_run(run, Derivation(channels=channels, all_channels=not channels))


def signal(path, delay_ms=0):
    """Return Oz, the epochs' times 0, and the warnings."""
    made, checks = concatenate([(Run(file=str(path)), taken(path))], filters.Filters(), delay_ms)
    zeros = next(iter(made.markers(made.runs[0]).values()))
    np.testing.assert_array_equal(zeros, np.round(zeros))
    return made.data_uv[0], zeros.astype(int), [f.warning for _, f in checks if f.warning]


def decimated(offset, first_ms=-200, factor=4):
    fine = np.arange(first_ms, 500) / 1000
    return epochs(trials(fine), fine[0], 1000).decimate(factor, offset, verbose="error")


def between_samples(folder, kind, quarters):
    """Write the wave, sampled so many quarters of a sample after each multiple of 4 ms."""
    t = decimated(quarters).times
    if kind == "average":
        return saved(decimated(quarters).average(), folder / "a-ave.fif")
    if kind == "text":
        rows = (f"{1000 * at:.0f},{x}" for at, x in zip(t, wave(t), strict=True))
        return writers.text(folder / "a.csv", "\n".join(["time_ms,Oz", *rows]))
    events = [("flash", k * t.size + 50, 0) for k in range(TRIALS)]
    data = trials(t).transpose(1, 2, 0)
    return writers.eeglab(folder / "a.set", data=data, events=events, xmin=t[0])


LAGS = np.arange(20, 100)


@pytest.mark.parametrize("quarters", [1, 2, 3])
@pytest.mark.parametrize("kind", ["average", "text", "eeglab"])
def test_time_0_between_two_samples_is_brought_onto_one(tmp_path, kind, quarters):
    x, zeros, warnings = signal(between_samples(tmp_path, kind, quarters))
    assert (zeros.size, warnings) == (TRIALS if kind == "eeglab" else 1, [])
    for zero in zeros:
        np.testing.assert_allclose(x[zero + LAGS], wave(LAGS / SFREQ), atol=0.01)


def test_an_average_that_starts_just_after_time_0_is_moved_too(tmp_path):
    x, zeros, _ = signal(saved(decimated(1, 0).average(), tmp_path / "a-ave.fif"))
    assert zeros.tolist() == [0]
    np.testing.assert_allclose(x[LAGS], wave(LAGS / SFREQ), atol=0.01)


def test_epochs_whose_first_time_fif_has_rounded_are_warned_of_with_a_remedy_that_works(tmp_path):
    made = decimated(3)
    path = saved(made, tmp_path / "a-epo.fif")
    (warning,) = signal(path)[2]
    assert all(words in warning for words in ("(-196 ms)", "up to 2 ms", "`marker_delay_ms`"))
    x, zeros, warnings = signal(path, -196 - 1000 * made.tmin)
    np.testing.assert_allclose(x[zeros[3] + LAGS], wave(LAGS / SFREQ), atol=0.01)
    assert not warnings
    assert not signal(saved(decimated(0), tmp_path / "b-epo.fif"))[2]


@pytest.mark.parametrize("sfreq", [128, 256, 125])
def test_resampled_epochs_get_their_first_time_back_from_their_baseline(tmp_path, sfreq):
    def bump(t):
        return 10 * np.exp(-0.5 * ((t - 0.1) / 0.02) ** 2)

    made = epochs(trials(np.arange(-100, 900) / 1000, bump), -0.1, 1000)
    made.apply_baseline(verbose="error").resample(sfreq, npad=0, verbose="error")
    x, zeros, warnings = signal(saved(made, tmp_path / "a-epo.fif"))
    np.testing.assert_allclose(x[zeros[1] :][:50], bump(np.arange(50) / sfreq), atol=0.02)
    assert not warnings


@pytest.mark.parametrize("change", ["decimate", "resample"])
@pytest.mark.parametrize("sfreq", [256, 512])
def test_a_typed_baseline_is_not_taken_for_the_first_time(tmp_path, change, sfreq):
    t = np.arange(round(-0.1 * sfreq), sfreq // 2) / sfreq
    made = epochs(trials(t), t[0], sfreq).apply_baseline((-0.1, 0), verbose="error")
    getattr(made, change)({"decimate": 2, "resample": 100}[change], verbose="error")
    got = taken(saved(made, tmp_path / "a-epo.fif"))
    assert got.zeros_s[0] == pytest.approx(-made.tmin, abs=1e-4)


@pytest.mark.parametrize(("samples", "form"), [(250, "epochs"), (5000, "continuous")])
def test_a_set_that_starts_before_time_0_is_an_epoch_only_if_short(tmp_path, samples, form):
    data = np.random.default_rng(0).normal(0, 10, (3, samples))
    assert taken(writers.eeglab(tmp_path / "a.set", data=data, events=[], xmin=-0.2)).form == form


def filtered(path, highpass_hz):
    got = taken(path)
    _, checks = filters.apply(got.recording, got.form, filters.Filters(highpass_hz))
    return got.recording.data_uv.reshape(TRIALS, -1), [f.code for f in checks if f.warning]


@pytest.mark.parametrize(("highpass_hz", "slope"), [(None, 0), (0.1, 0), (1, 0), (1, 40)])
def test_epochs_cropped_at_0_keep_their_baseline(tmp_path, highpass_hz, slope):
    def response(t):  # its mean is 2 µV, and it has no slope of its own
        return 10 * np.exp(-0.5 * ((t - 0.298) / 0.05) ** 2)

    t = np.arange(150) / SFREQ
    path = saved(epochs(trials(t, response) + slope * t, 0), tmp_path / "a-epo.fif")
    data, warnings = filtered(path, highpass_hz)
    np.testing.assert_allclose(data, trials(t, response)[:, 0], atol=0.01)
    assert not warnings


def test_epochs_cropped_at_0_that_never_had_a_baseline_lose_their_offsets(tmp_path):
    t, offsets = np.arange(150) / SFREQ, np.linspace(300, 900, TRIALS)[:, None, None]
    data, _ = filtered(saved(epochs(trials(t) + offsets, 0), tmp_path / "a-epo.fif"), 1)
    np.testing.assert_allclose(data.mean(axis=1), 0, atol=0.01)


def with_markers(folder, lags, label="flash"):
    events = [("flash", 250 * k + 50, 0) for k in range(TRIALS)]
    events += [(label, 250 * k + 50 + lag, 0) for k in range(TRIALS) for lag in lags]
    data = writers.noise(3, 250 * TRIALS).reshape(3, 250, TRIALS)
    return taken(writers.eeglab(folder / "a.set", data=data, events=events, xmin=-0.2)).recording


@pytest.mark.parametrize(
    ("lags", "label", "each"),
    [
        ([150], "flash", 1),
        ([-40, -20, 20, 40, 60, 80], "flash", 1),
        ([25, 50, 75, 100, 125], "flash", 6),
        ([100], "response", 1),
    ],
    ids=["the next stimulus", "a fast stream", "a train that starts at 0", "another marker"],
)
def test_an_epoch_counts_for_the_stimulus_at_its_time_0(tmp_path, lags, label, each):
    got = with_markers(tmp_path, lags, label)
    assert got.markers[label].size == each * TRIALS
    assert got.markers["flash"][::each].tolist() == list(range(50, 250 * TRIALS, 250))


@pytest.mark.parametrize("before", [0, 50])
def test_a_trigger_channel_in_epochs_neither_adds_nor_loses_one(tmp_path, before):
    data = writers.noise(3 * TRIALS, 250).reshape(TRIALS, 3, 250)
    data[:, 2] = 1e6 * writers.pulses([before, before + 150], samples=250)
    made = epochs(data, -before / SFREQ, kinds=["eeg", "eeg", "stim"], names=["O1", "Oz", "STI"])
    markers = taken(saved(made, tmp_path / "a-epo.fif")).recording.markers
    zeros = list(range(before, 250 * TRIALS, 250))
    assert markers["1"].tolist() == markers["flash"].tolist() == zeros


def test_current_source_densities_are_refused_as_such(tmp_path):
    cap = mne.channels.make_standard_montage("biosemi16")
    made = epochs(writers.noise(32, 250).reshape(2, 16, 250), -0.2, names=cap.ch_names)
    made = mne.preprocessing.compute_current_source_density(made.set_montage(cap), verbose="error")
    path = saved(made, tmp_path / "a-epo.fif")
    binary = "DataFormat=BINARY", "[Binary Infos]\nBinaryFormat=INT_16"
    export = writers.brainvision(tmp_path / "a.vhdr", bytes(12_000), *binary, unit="µV/m²")
    for read in (taken, lambda file: taken(file, ()), read_recording):
        for file in (path, export):
            with pytest.raises(InputError, match=r"current source densities.*before the CSD"):
                read(file)
    assert "no voltages" in taken(path, unit="mV").recording.notes[0]

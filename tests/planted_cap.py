"""Recordings of a 64-channel cap, with responses planted under known electrodes."""

from functools import cache

import mne
import numpy as np


@cache
def positions():
    return mne.channels.make_standard_montage("biosemi64").get_positions()["ch_pos"]


def field(site):
    """Return each channel's share of a source under one electrode."""
    at = positions()
    return np.exp(-(np.linalg.norm(np.array([*at.values()]) - at[site], axis=1) ** 2) / 0.04**2 / 2)


def wave(since_s):
    """A response with a P100 of 1 µV, between two troughs."""
    peaks = [(-0.4, 70, 8), (1, 100, 10), (-0.6, 150, 14)]
    return sum(uv * np.exp(-(((1000 * since_s - ms) / sd) ** 2) / 2) for uv, ms, sd in peaks)


def write(path, seed, sfreq, seconds, flashes=(), flickers=(), noise_uv=8):
    """Write 1/f noise with responses in it, and with no positions but the channels' names.

    `flashes` are (marker, times, site, P100 in µV). `flickers` are (marker, start, stop, rate, and
    a site and an amplitude for each harmonic).
    """
    t, rng = np.arange(seconds * sfreq) / sfreq, np.random.default_rng(seed)
    z = np.fft.rfft(rng.standard_normal((64, t.size), np.float32))
    data = np.fft.irfft(z / np.sqrt(0.5 + np.fft.rfftfreq(t.size, 1 / sfreq), dtype="f4"))
    data *= noise_uv / data.std()
    markers = mne.Annotations([], [], [])
    for marker, times, site, uv in flashes:
        pulses = np.bincount(np.round(times * sfreq).astype(int), minlength=t.size)
        data += np.outer(uv * field(site), np.convolve(pulses, wave(t[t < 0.25]))[: t.size])
        markers.append(times, np.zeros(len(times)), [marker] * len(times))
    for marker, start, stop, hz, harmonics in flickers:
        for order, (site, uv) in enumerate(harmonics, start=1):
            x = np.cos(2 * np.pi * order * hz * (t - start)) * (t >= start) * (t < stop)
            data += np.outer(uv * field(site), x)
        times = np.arange(start, stop, 1 / hz)
        markers.append(times, np.zeros(len(times)), [marker] * len(times))
    raw = mne.io.RawArray(1e-6 * data, mne.create_info([*positions()], sfreq, "eeg"), verbose=False)
    raw.set_annotations(markers).save(path, verbose="error", overwrite=True)


def cohort(folder, subjects, *args, **options):
    """Write each subject's recording and the sheet, and return the start of a study."""
    folder.mkdir(parents=True, exist_ok=True)
    files = {f"S{k + 1:02d}": folder / f"{k + 1}_raw.fif" for k in range(subjects)}
    for seed, path in enumerate(files.values()):
        write(path, seed, *args, **options)
    rows = "".join(f"{subject},{path}\n" for subject, path in files.items())
    (folder / "sheet.csv").write_text("subject,file\n" + rows)
    return {"recordings": str(folder / "sheet.csv"), "channels": "all"}

"""Planted signals, and their way into the product without a file."""

from pathlib import Path

import numpy as np

from evokelet.analyses.peaks.transient import transients
from evokelet.analyses.steady_state.harmonics import steady_state
from evokelet.analyses.steady_state.settings import SteadySettings
from evokelet.core.conditions import Averaging
from evokelet.core.filters import Filters
from evokelet.io.recording import Recording
from evokelet.io.settings import Run
from evokelet.preprocess.concatenation import concatenate
from evokelet.preprocess.epoching import make_trials
from evokelet.preprocess.loading import LoadedRun
from evokelet.signal.peaks.settings import PeakSettings
from evokelet.simulate.background import pink_with_alpha

SFREQ = 250


def vep(seconds, p100_ms=100):
    """A response with troughs of −5 and −6 µV round a crest of 10 µV, far enough apart to tell."""
    waves = [(-5, -32, 7), (10, 0, 8), (-6, 50, 11)]
    return sum(
        uv * np.exp(-(((1000 * seconds - p100_ms - ms) / sd) ** 2) / 2) for uv, ms, sd in waves
    )


def responses(seconds, flashes_s, sfreq=SFREQ, shape=vep):
    """The sum of a response at each flash."""
    x = np.zeros(round(seconds * sfreq))
    for flash in flashes_s:
        at = np.arange(int(flash * sfreq), min(x.size, int((flash + 0.45) * sfreq)))
        x[at] += shape(at / sfreq - flash)
    return x


def tones(seconds, rate_hz, sizes, first_s=2.0, sfreq=SFREQ):
    """Harmonics of these amplitudes, each a cosine at `first_s`."""
    t = np.arange(round(seconds * sfreq)) / sfreq - first_s
    return sum(uv * np.cos(2 * np.pi * h * rate_hz * t) for h, uv in enumerate(sizes, 1))


def eeg(channels, seconds, seed, pink_uv=10.0, alpha_uv=8.0, sfreq=SFREQ, shared=0.0):
    """Channels of 1/f noise with an alpha peak."""
    rng = np.random.default_rng(seed)
    return pink_with_alpha(channels, round(seconds * sfreq), sfreq, pink_uv, alpha_uv, shared, rng)


def signal(data, markers_s, sfreq=SFREQ, segments=None, channels=None, notch_hz=None, **more):
    """Take samples in as ingest does. `more` may give `highpass_hz`, and fields of `LoadedRun`."""
    data = np.array(np.atleast_2d(data), np.float32)
    names = tuple(channels or [f"E{k}" for k in range(len(data))])
    markers = {label: sfreq * np.asarray(at, float) for label, at in markers_s.items()}
    whole = tuple(segments or [(0, data.shape[1])])
    recording = Recording(Path("given.edf"), sfreq, names, names, data, markers, whole)
    filters = Filters(more.pop("highpass_hz", 0.1), notch_hz)
    facts = {"true_sfreq_hz": sfreq, "breaks": [a for a, _ in whole], "form": "continuous"}
    taken = LoadedRun(recording, [], "", **facts | {"trials": {}} | more)
    return concatenate([(Run(file="given.edf"), taken)], filters, 0.0)[0]


def trials_of(recording, condition, others=(), **averaging):
    """The trials of a condition called `it`. The `others` need not be in the recording."""
    conditions = {"it": condition} | {str(k): other for k, other in enumerate(others)}
    trials = make_trials(recording, conditions, Averaging(skip_missing=True, **averaging))[0]
    if "it" not in trials.evokeds.lengths_s:  # for the error that says why
        make_trials(recording, conditions, Averaging(**averaging))
    return trials


def averaged(recording, condition, others=(), **averaging):
    return trials_of(recording, condition, others, **averaging).evokeds["it"]


def peaks_of(recording, condition, reject_uv=200.0, **settings):
    made = averaged(recording, condition, reject_uv=reject_uv)
    return transients(recording, {"it": made}, PeakSettings(**settings))["it"]


def harmonics_of(recording, condition, others=(), reject_uv=200.0, **settings):
    trials = trials_of(recording, condition, others, reject_uv=reject_uv)
    return steady_state(trials, "it", SteadySettings(**settings))


def warned(found):
    return {check.code for check in found.checks if check.warning}


def column(found, name, **fixed):
    rows = [row for row in found.rows if all(row[key] == value for key, value in fixed.items())]
    return np.array([row[name] for row in rows], float)

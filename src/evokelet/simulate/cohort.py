"""Simulated subjects, and their recordings under each condition."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.conditions import Condition
from evokelet.core.filters import fast_length
from evokelet.core.seeds import stream
from evokelet.simulate.background import SizedBand, background, pink_with_alpha
from evokelet.simulate.settings import Burst, Group, Simulate, Task
from evokelet.simulate.tags import Stimulation
from evokelet.simulate.template import END_MS, Knots, draw_knots

LEAD_S = 2.5
REST_S = 60.0
SPARE = 1.6
"""Stimuli given for each one wanted, so that rejection leaves enough."""

SPARE_TRAIN_S = 20.0
"""One artefact costs a steady-state train every epoch that overlaps it, so it gets more."""

FREE_INTERVAL_S = (4.0, 5.0)
DECONVOLUTION_JITTER = 0.4
SETTLING_S = 20.0
"""The time constant of an electrode that settles."""


@dataclass(frozen=True)
class SimulatedSubject:
    """What is planted in one subject."""

    name: str
    knots: Knots
    gains: Floats
    rhythms: list[SizedBand]
    own_uv: float


@dataclass(frozen=True)
class SimulatedRun:
    """One recording, channels × samples in µV, with its markers and what was planted in it."""

    data_uv: Floats
    marker_times_s: Floats
    gain: float
    delay_ms: float
    responses_s: dict[str, Floats] = field(default_factory=dict)


def draw_subject(cohort: Simulate, name: str, group: str, channels: list[str]) -> SimulatedSubject:
    """Draw a subject, from the seed and the name alone."""
    planted = cohort.groups.get(group, Group())
    knots = draw_knots(cohort.template, stream(cohort.seed, name, "template"), planted.shift_ms)
    gains = [stream(cohort.seed, name, "gain", c).uniform(*cohort.channel_gain) for c in channels]
    rhythms = [
        (r.band_hz, cohort.background * stream(cohort.seed, name, key).uniform(*r.size_uv))
        for key, r in cohort.rhythms.items()
    ]
    scale = cohort.response * planted.gain
    return SimulatedSubject(
        name, knots, scale * np.array(gains), rhythms, cohort.own_uv + planted.own_uv
    )


def record(
    cohort: Simulate, subject: SimulatedSubject, name: str, condition: Condition
) -> SimulatedRun:
    """Simulate one condition: the template at each stimulus, on the subject's background."""
    rng, sfreq_hz = stream(cohort.seed, subject.name, "condition", name), cohort.sfreq_hz
    gain, delay_ms = 1.0, 0.0
    if condition.is_steady:
        gain, delay_ms = rng.uniform(*cohort.steady_gain), rng.normal(0, cohort.delay_sd_ms)
    stimuli, markers = _schedule(cohort, condition, rng)
    if condition.lead and condition.rate_hz:
        stimuli = stimuli + condition.lead / condition.rate_hz
    if cohort.monitor_error and stimuli.size:
        first, speed = markers[0], 1 + cohort.monitor_error
        stimuli, markers = first + (stimuli - first) / speed, first + (markers - first) / speed
    seconds = fast_length(math.ceil(stimuli[-1] + 2 * LEAD_S if stimuli.size else REST_S))
    samples = seconds * sfreq_hz

    shown = Stimulation(condition, stimuli, markers, 1 + cohort.monitor_error)
    responses_s: dict[str, Floats] = {}
    late_s: Floats | float = 0.0
    if cohort.task and condition.is_transient and condition.marker and not condition.train_s:
        own = stream(cohort.seed, subject.name, "task", name)
        responses_s, late_s = _responses(cohort.task, stimuli, own)
    if tags := [tag for tag in cohort.tags if tag.is_in(name, condition)]:
        response = shown.cosines(tags, delay_ms, sfreq_hz, samples)
    else:
        every = np.r_[stimuli + late_s, shown.of_other_tags()]
        response = _at_each(every + delay_ms / 1000, subject.knots, sfreq_hz, samples)
    data = background(subject.gains.size, samples, sfreq_hz, subject.rhythms, cohort.shared, rng)
    for row, channel_gain in zip(data, subject.gains, strict=True):
        row += gain * channel_gain * response

    common = np.zeros(samples)
    if subject.own_uv and condition.is_steady and condition.rate_hz:
        rate_hz = condition.rate_hz * (1 + cohort.monitor_error)
        turns = rate_hz * (np.arange(samples) / sfreq_hz - stimuli[0]) + rng.uniform()
        common += subject.own_uv * np.cos(math.tau * turns)
    if cohort.burst and condition.is_transient:
        for stimulus in stimuli:
            _add_burst(common, sfreq_hz, stimulus, cohort.burst, rng.uniform(0, math.tau))
    for blink in rng.uniform(0, seconds, rng.poisson(cohort.blinks_per_min * seconds / 60)):
        _add(common, sfreq_hz, blink, 0.3, lambda s: 400 * np.sin(math.pi * s / 0.3) ** 2)
    if cohort.mains_uv:
        turns = cohort.mains_hz * np.arange(samples) / sfreq_hz + rng.uniform()
        common += cohort.mains_uv * np.sin(math.tau * turns)
    if common.any():
        data += common
    if cohort.pink_uv or cohort.alpha_uv:
        sizes, own = (cohort.pink_uv, cohort.alpha_uv), stream(cohort.seed, subject.name, name)
        data += pink_with_alpha(len(data), samples, sfreq_hz, *sizes, cohort.shared, own)
    return _amplified(SimulatedRun(data, markers, gain, delay_ms, responses_s), cohort)


def _responses(
    task: Task, stimuli_s: Floats, rng: np.random.Generator
) -> tuple[dict[str, Floats], Floats]:
    """Return the responses' times by marker, and how late each stimulus's VEP comes."""
    median_s = task.rt_ms / 1000
    rts_s = median_s * np.exp(rng.normal(0, task.rt_spread, stimuli_s.size))
    is_wrong, is_missed = rng.random((2, stimuli_s.size)) < [[task.errors], [task.misses]]
    kinds = {"correct": ~is_wrong & ~is_missed, "error": is_wrong & ~is_missed}
    times_s = {label: (stimuli_s + rts_s)[is_own] for label, is_own in kinds.items()}
    return times_s, task.latency_slope * (rts_s - median_s)


def _amplified(session: SimulatedRun, cohort: Simulate) -> SimulatedRun:
    """Add the faults of the amplifier and its electrodes: its clock's error, offset and drift."""
    data, markers, samples = session.data_uv, session.marker_times_s, session.data_uv.shape[1]
    if cohort.clock_error:
        taken = round(samples * (1 + cohort.clock_error))
        data = np.fft.irfft(np.fft.rfft(data), taken) * (taken / samples)
        data, markers = data.take(np.arange(samples), 1, mode="wrap"), markers * (taken / samples)
        late = {label: at * (taken / samples) for label, at in session.responses_s.items()}
        session = replace(session, responses_s=late)
    if cohort.offset_uv or cohort.drift_uv_per_s or cohort.settling_uv:
        t = np.arange(samples) / cohort.sfreq_hz
        data += cohort.offset_uv + cohort.drift_uv_per_s * t
        data += cohort.settling_uv * np.exp(-t / SETTLING_S)
    return replace(session, data_uv=data, marker_times_s=markers)


def _at_each(stimuli_s: Floats, knots: Knots, sfreq_hz: float, samples: int) -> Floats:
    """Return the sum of the template at each stimulus, which may fall between samples."""
    curve, steps = knots.curve(), np.arange(math.ceil(END_MS / 1000 * sfreq_hz))
    # A periodic train falls at only a few different places between two samples.
    shape = lru_cache(maxsize=64)(lambda late: curve((steps + late) / sfreq_hz))
    total = np.zeros(samples)
    for stimulus in (stimuli_s * sfreq_hz).tolist():
        first = max(0, math.ceil(stimulus))
        part = total[first : first + steps.size]
        part += shape(round(first - stimulus, 7))[: part.size]
    return total


def _schedule(
    cohort: Simulate, condition: Condition, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Return the times of the stimuli, and of the markers."""
    if condition.is_rest:
        return np.empty(0), np.empty(0)
    count = math.ceil(SPARE * (cohort.flashes or 100))
    if condition.rate_hz is None:
        stimuli = LEAD_S + np.cumsum(rng.uniform(*FREE_INTERVAL_S, count))
        return stimuli, stimuli
    period = 1 / condition.rate_hz
    if condition.is_steady or condition.deconvolve:
        count += math.ceil(SPARE_TRAIN_S / period)
    beats = period * np.arange(count)
    jitter = DECONVOLUTION_JITTER * period if condition.deconvolve else cohort.jitter_ms / 1000
    starts = np.array([LEAD_S if condition.start_s is None else condition.start_s])
    if condition.train_s and condition.start_s is None:
        each = math.ceil(condition.train_s / period - 1e-9)
        useful = max(1, each - math.ceil((condition.length_s + 0.5) / period))
        trains = cohort.trains or min(math.ceil(count / useful), 60)
        starts = LEAD_S + (condition.train_s + 1) * np.arange(trains)
        beats = period * np.arange(each)
    stimuli = (starts[:, None] + beats).ravel()
    stimuli = np.sort(stimuli + rng.uniform(-jitter, jitter, stimuli.size))
    return stimuli, starts if condition.train_s or condition.start_s is not None else stimuli


def _add(
    x: Floats, sfreq_hz: float, start_s: float, length_s: float, shape: Callable[[Floats], Floats]
) -> None:
    """Add a shape at its exact time, which may fall between samples."""
    first = max(0, math.ceil(start_s * sfreq_hz))
    last = max(first, min(x.size, math.ceil((start_s + length_s) * sfreq_hz)))
    x[first:last] += shape(np.arange(first, last) / sfreq_hz - start_s)


def _add_burst(x: Floats, sfreq_hz: float, stimulus_s: float, burst: Burst, phase: float) -> None:
    length_s = burst.duration_ms / 1000

    def shape(s: Floats) -> Floats:
        envelope = burst.peak_uv * np.sin(math.pi * s / length_s) ** 2
        return np.asarray(envelope * np.cos(math.tau * burst.frequency_hz * s + phase))

    _add(x, sfreq_hz, stimulus_s + burst.start_ms / 1000, length_s, shape)

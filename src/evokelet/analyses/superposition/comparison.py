"""From a recording to the harmonics of its SSVEP, those that its VEP predicts, and the verdicts."""

import math
from collections.abc import Sequence

import numpy as np

from evokelet.analyses.superposition import terms
from evokelet.analyses.superposition.verdict import HarmonicMeans, verdict
from evokelet.core import epochs, ties
from evokelet.core.arrays import Bools, Complexes, Floats, Ints, Row
from evokelet.core.events.trains import Train, mean_period
from evokelet.core.evoked import Evoked
from evokelet.core.signal import Signal
from evokelet.core.trials import Trials
from evokelet.signal import steady
from evokelet.signal.sliding import true_rate
from evokelet.signal.snr import MAINS_HZ

LEAST_PASSED = 0.95
"""A notch rings past the ends of a VEP's epoch, so the harmonics near it cannot be predicted."""

SHORTEST_S = 0.25
"""No cortical response is over sooner."""

TAIL = 0.25
TAIL_ALPHA = 0.001
"""This last share of the epoch must hold no response, at this level."""

BEYOND_S = 0.6
"""Nor may so much after the epoch, where the recording has it free."""

UNFINISHED = (
    "The VEP has not ended within its epoch, or before the next stimulus, so its sum is unknown. "
    "Lengthen its `epoch_s` or stimulate more slowly. If it holds mains noise, set `notch_hz`."
)
TOO_FEW = (
    f"It takes the single trials of {terms.FEWEST_EPOCHS} clean VEP epochs and of "
    f"{terms.FEWEST_SEGMENTS} clean steady-state segments to know the noise. Record more, or give "
    "the recording in place of its averages."
)
FILTERED = "Every harmonic lies at the mains frequency or near a filter's edge. Use another rate."
SLIDING = (
    "The SSVEP's phase slides through the train. Give the true `rate_hz`, or mark the stimuli."
)


def compare(trials: Trials, name: str, template: str) -> tuple[list[Row], list[str]]:
    """Return a row for each channel, and the obstacles that the user could remove."""
    signal, vep = trials.signal, trials.evokeds[template]
    trains, vep_trains = trials.trains(name), trials.shown(template)

    def untested(why: str) -> tuple[list[Row], list[str]]:
        return [_untested(why)] * len(signal.channels), [why]

    found = steady.harmonics(trials, trains, terms.HARMONICS, terms.SEGMENT_S)
    forms = {signal.run_at(train.stimuli[0]).form for train in (*trains, *vep_trains)}
    count = vep.used.size if vep.blocks_uv is None else len(vep.blocks_uv)
    is_few = found is None or found.z.shape[1] < terms.FEWEST_SEGMENTS
    if found is None or is_few or count < terms.FEWEST_EPOCHS or "averages" in forms:
        return untested(TOO_FEW)
    if not (usable := _usable(found, signal.filters.notch_hz)).any():
        return untested(FILTERED)
    if not any(train.marked_cycles for train in trains) and true_rate(found):
        return untested(SLIDING)
    if (length := _free_length(vep, vep_trains)) + 1 <= SHORTEST_S * signal.sfreq_hz:
        return untested(UNFINISHED)

    cycles = found.frequency_hz / signal.true_hz(vep_trains[0].stimuli[0])  # a sample
    waves = np.exp(-1j * math.tau * np.outer(np.arange(length), cycles[usable]))
    scale = 2 * cycles[0] / found.passed[usable] / _rounding(vep, vep_trains, cycles[usable])
    tail = length - math.ceil(TAIL * length)
    may_be_cut, rows = not _wraps_round(vep_trains, length, cycles[0]), []
    roomy, reach = _room(signal, vep, vep_trains, length)
    longer = np.exp(-1j * math.tau * np.outer(np.arange(reach), cycles[usable]))
    for k, x in enumerate(signal.data_uv):
        if vep.blocks_uv is None:
            single = epochs.cut(x, vep.used, length).astype(float)
        else:
            single = vep.blocks_uv[:, k, vep.before :]
        single = _levelled(single)
        each = scale * _transform(single, waves)
        predicted = HarmonicMeans.of(each)
        late = [scale * _transform(single[:, tail:], waves[tail:])]
        if roomy.size:
            whole = _levelled(epochs.cut(x, vep.used[roomy], reach).astype(float))
            late.append(scale[roomy] * _transform(whole, longer) - each[roomy])
        if may_be_cut and any(HarmonicMeans.of(z, predicted).stands_out(TAIL_ALPHA) for z in late):
            rows.append(_untested(UNFINISHED))
        else:
            measured = HarmonicMeans.of(found.z[k][:, usable])
            orders = np.flatnonzero(usable) + 1
            rows.append(verdict(measured, predicted, orders, found.frequency_hz[0]))
    return rows, [UNFINISHED] * any(row["note"] == UNFINISHED for row in rows)


def _untested(why: str) -> Row:
    return {"outcome": terms.NOISY, "note": why}


def _usable(found: steady.Harmonics, notch_hz: float | None) -> Bools:
    """Mark the harmonics that the filters left whole, and that mains noise cannot pass for."""
    lines_hz = np.outer([notch_hz] if notch_hz else MAINS_HZ, (1, 2, 3)).ravel()
    away_hz = np.abs(found.frequency_hz[:, None] - lines_hz).min(axis=1)
    return np.asarray(ties.at_least(found.passed, LEAST_PASSED) & ties.at_least(away_hz, 0.5))


def _free_length(vep: Evoked, trains: Sequence[Train]) -> int:
    """Return the epoch's samples before the next stimulus, whose response would count twice."""
    intervals = np.concatenate([np.diff(train.stimuli) for train in trains])
    if vep.blocks_uv is not None or not intervals.size:
        return vep.length
    is_regular = all(train.period for train in trains)
    free = mean_period(trains) if is_regular else np.quantile(intervals, 0.05)
    return min(vep.length, int(ties.nearest(free)))


def _levelled(single: Floats) -> Floats:
    """Removing drift moves the level at which a response ends, and that is no part of it."""
    tail = single[:, -math.ceil(TAIL * single.shape[1]) :]
    return np.asarray(single - tail.mean(axis=1, keepdims=True))


def _room(signal: Signal, vep: Evoked, trains: Sequence[Train], length: int) -> tuple[Ints, int]:
    """Return the trials that go on past their epoch with no marker or gap, and for how long.

    A slow wave, or a burst after a lull, shows only there.
    """
    if vep.blocks_uv is not None:
        return np.empty(0, int), 0
    marks = signal.events["sample"].to_numpy()
    events = np.concatenate([marks, *(train.stimuli for train in trains), [np.inf]])
    events, stops = np.sort(events), np.sort([stop for _, stop in signal.segments])
    ends = np.minimum(
        events[np.searchsorted(events, vep.used + length / 2)].round(),
        stops[np.searchsorted(stops, vep.used, "right")],
    )
    reach = int(min(np.quantile(ends - vep.used, 0.25), length + BEYOND_S * signal.sfreq_hz))
    roomy = np.flatnonzero(ends - vep.used >= reach)
    return (roomy, reach) if reach > 1.1 * length else (roomy[:0], 0)


def _wraps_round(trains: Sequence[Train], length: int, cycles_a_sample: float) -> bool:
    """Tell whether what outlasts one epoch comes back in the next, at the phase that it had."""
    cycles = length * cycles_a_sample
    is_whole = abs(cycles - round(cycles)) < 0.02
    return is_whole and all(abs(train.period - length) < 1 for train in trains)


def _rounding(vep: Evoked, trains: Sequence[Train], cycles: Floats) -> Complexes:
    """Return trials × harmonics: what starting at a whole sample does to each trial's transform.

    Each block of a deconvolved response holds many stimuli, and so has their mean.
    """
    stimuli = np.sort(np.concatenate([train.stimuli for train in trains]))
    starts = ties.nearest(stimuli)
    turns = np.exp(1j * math.tau * np.outer(starts - stimuli, cycles))
    if vep.blocks_uv is not None:
        return np.asarray(turns.mean(axis=0))
    return np.asarray(turns[np.searchsorted(starts, vep.used)])


def _transform(single: Floats, waves: Complexes) -> Complexes:
    return np.asarray(single @ waves.real + 1j * (single @ waves.imag))

"""One condition's average: its epochs, which of them are clean, and their mean."""

from collections.abc import Sequence

import numpy as np

from evokelet.core import epochs, ties
from evokelet.core.arrays import Floats, Ints
from evokelet.core.conditions import Averaging, Condition
from evokelet.core.errors import InputError, MissingDataError, Remedy
from evokelet.core.events.trains import Train, mean_period
from evokelet.core.evoked import Evoked
from evokelet.core.rejection import are_clean, blame, repairs
from evokelet.core.selection import selected
from evokelet.core.signal import Signal
from evokelet.core.windows import epoch_stimuli, settling


def average(
    signal: Signal, shown: list[Train], name: str, condition: Condition, averaging: Averaging
) -> Evoked:
    """Average the selected stimuli of a condition's trains."""
    trains = selected(shown, condition)
    data, sfreq_hz, length_s, clock_ratio = signal.data_uv, signal.sfreq_hz, condition.length_s, 1.0
    if condition.is_steady and condition.rate_hz:
        if condition.rate_hz >= sfreq_hz / 2:
            raise InputError(
                f"sampling at {sfreq_hz:g} Hz is too slow for '{name}'. Check `rate_hz`."
            )
        clock_ratio = round(mean_period(trains) * condition.rate_hz / sfreq_hz, 9)
    forms = {signal.run_at(train.stimuli[0]).form for train in trains}
    settle = settling(signal, trains, averaging) if condition.is_steady else None
    if "continuous" not in forms and not condition.epoch_s:
        room = min(train.end - ties.nearest(train.stimuli)[0] - (settle or 0) for train in trains)
        length_s = min(length_s, _whole_cycles(room / sfreq_hz, condition, bool(settle)))
    length = round(length_s * clock_ratio * sfreq_hz)
    stimuli = epoch_stimuli(trains, length, settle, back_to_back=forms == {"averages"})
    found = ties.nearest(np.sort(stimuli)) if length > 1 else np.empty(0, int)
    before = round(averaging.before_s * sfreq_hz) if condition.is_transient else 0
    firsts = np.array([first for first, _ in signal.segments])
    room = found - firsts[np.searchsorted(firsts, found, "right") - 1]
    if room.size and (np.median(room) < before or "continuous" not in forms):
        before = min(before, int(room.min()))  # ready-made epochs have what they have
    found = found[room >= before]
    is_clean = are_clean(signal, found - before, before + length, averaging.reject_uv)
    trials, blocks_uv = signal.trials_in(found), None
    if not found.size:
        raise MissingDataError(
            f"no epoch of {condition.length_s:g} s fits condition '{name}' without crossing a gap, "
            "the file's end or the end of its train."
        ).advising(Remedy("epoch_s"))
    if trials[is_clean].sum() < (wanted := averaging.epochs or 1):
        remedies = [Remedy("epochs")] * bool(is_clean.any())
        if not is_clean.all():
            remedies += [Remedy("reject_uv"), Remedy("bad_channel"), *repairs(signal)]
        raise MissingDataError(
            f"condition '{name}' has too few epochs: {found.size} found, {(~is_clean).sum()} "
            f"rejected, {wanted} needed."
            f"{blame(signal, found - before, before + length, averaging.reject_uv)}"
        ).advising(*remedies)
    used, weights = found[is_clean][: averaging.epochs], trials[is_clean][: averaging.epochs]
    if condition.deconvolve:
        clean = np.r_[found[is_clean], _clean_others(signal, shown, before, length, averaging)]
        whole, blocks_uv = _deconvolved(signal, shown, clean, before, length)
        used, weights = found[:0], trials[is_clean]
    else:
        whole = epochs.mean_epoch(data, used - before, before + length, weights)
    count, (early, mean) = int(weights.sum()), np.split(whole, [before], axis=1)
    return Evoked(mean, length_s, clock_ratio, found, is_clean, used, count, early, blocks_uv)


def difference(terms: Sequence[str], one: Evoked, other: Evoked) -> Evoked:
    """Return one average minus another, over the time that both have."""
    before, length = min(one.before, other.before), min(one.length, other.length)
    first, second = (a.whole_uv[:, a.before - before : a.before + length] for a in (one, other))
    early, mean = np.split(first - second, [before], axis=1)
    trials = max(1, round(1 / (1 / one.trials + 1 / other.trials)))  # as its noise has it
    shorter, none = min(one, other, key=lambda a: a.length), one.found[:0]
    return Evoked(
        mean,
        shorter.length_s,
        shorter.clock_ratio,
        none,
        none > 0,
        none,
        trials,
        early,
        terms=terms,
    )


def _whole_cycles(room_s: float, condition: Condition, is_settled: bool) -> float:
    """Return the longest epoch that fits; after settling, it starts up to a cycle later."""
    if not (condition.is_steady and condition.rate_hz):
        return room_s
    return float(np.floor(room_s * condition.rate_hz + 1e-6) - is_settled) / condition.rate_hz


def _clean_others(
    signal: Signal, trains: list[Train], before: int, length: int, averaging: Averaging
) -> Ints:
    """Return the stimuli that are not selected, and whose epochs are whole and clean."""
    found = []
    for train in trains:
        at, (start, stop) = ties.nearest(train.stimuli[~train.is_selected]), train.segment
        found.append(at[(start <= at - before) & (at + length <= stop)])
    starts = np.sort(np.concatenate(found))
    return starts[are_clean(signal, starts - before, before + length, averaging.reject_uv)]


def _deconvolved(
    signal: Signal, trains: list[Train], clean_starts: Ints, before: int, length: int
) -> tuple[Floats, Floats]:
    from evokelet.core.deconvolution import deconvolve

    usable, length = np.zeros(signal.data_uv.shape[1], bool), before + length
    for start in clean_starts - before:
        usable[start : start + length] = True
    for train in trains:
        start, stop = train.segment
        if train.stimuli[0] < start + length and stop - start > 4 * length:
            usable[start : start + length] = False  # stimuli from before the segment may reach it
    early = np.concatenate([ties.nearest(train.stimuli) - before for train in trains])
    fits = early >= np.concatenate([np.full(t.stimuli.size, t.segment[0]) for t in trains])
    is_selected = np.concatenate([train.is_selected for train in trains])
    stimuli, others = np.sort(early[fits & is_selected]), np.sort(early[fits & ~is_selected])
    segments = list(dict.fromkeys(train.segment for train in trains))
    return deconvolve(signal.data_uv, stimuli, length, usable, segments, others)

"""What is to be said of a condition's sequences and terms, for the quality table."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import fdtrc

from evokelet.analyses.tagging import noise
from evokelet.analyses.tagging.condition import Measured, neighbourhoods
from evokelet.analyses.tagging.sequences import Sequences
from evokelet.analyses.tagging.settings import LEVEL_HZ
from evokelet.analyses.tagging.terms import Term, is_oddballs
from evokelet.core.arrays import Bools
from evokelet.core.conditions import Condition
from evokelet.core.errors import Remedy
from evokelet.core.events.periods import divides, whole_cycles_s
from evokelet.core.events.trains import Train
from evokelet.core.quality import QualityCheck
from evokelet.core.trials import Trials
from evokelet.signal import steady
from evokelet.signal.sliding import true_rate
from evokelet.signal.snr import is_mains
from evokelet.stats.settings import ALPHA

PLAIN = 0.001
"""A p-value below which a warning is given."""


MOST_WANDER = 0.025
"""Cycles. Such an SD costs a second harmonic 5% of its amplitude."""

MOST_UNEQUAL = 1.5
"""Of two conditions' times. The noise's mean, which is subtracted, then differs by 22%."""

RAMP = 0.7
"""The share of the noise bins' power that has one phase, above which it is a drift's."""

MOST_NAMED = 4


def of_sequences(found: Sequences) -> Iterator[QualityCheck]:
    """Say how much of the sequences was used, and whether their markers keep time."""
    used, lost = len(found.used), 1 - found.clean_share
    yield QualityCheck("sequences", used, "").warning_if(
        found.left_out > 0,
        f"{found.left_out} of {used + found.left_out} sequences were left out of `tagging`, since "
        "over half of each is an artefact, a gap or missing.",
    )
    yield QualityCheck("blanked", 100 * lost, "%").warning_if(
        lost > 0.005,
        f"{lost:.0%} of the sequences' time exceeds `reject_uv`, is a gap or is missing. `tagging` "
        "fits its amplitudes to the rest, so they are whole but noisier.",
    )
    if found.resumed:
        text = (
            "After a gap or lost markers, the next do not tell where each tag's cycle stands, so "
            "`tagging` leaves out the rest of that sequence. To keep it, use "
            "a marker at which every tag is in the same phase, such as each oddball's."
        )
        yield QualityCheck("resumed sequences", found.resumed, "", text)
    if found.miscounted:
        text = (
            f"The number of markers is unusual in {found.miscounted} of the sequences. If the "
            "first were lost, a tag is in the wrong phase there, and too small in `tagging`. Use "
            "a marker at which every tag is in the same phase, such as each oddball's."
        )
        yield QualityCheck("miscounted sequences", found.miscounted, "", text)
    if found.wander > MOST_WANDER:
        text = (
            f"A sequence's markers stray from a steady rate by {found.wander:.2g} cycles (SD), as "
            "after a dropped frame. Its amplitudes in `tagging` are too small, the higher "
            "harmonics most. Mark the span after the slip as bad, or leave the file out."
        )
        yield QualityCheck("uneven sequence", found.wander, "cycles", text)


def of_terms(found: Measured, channels: Sequence[str]) -> Iterator[QualityCheck]:
    """Say which terms cannot be taken at their word."""
    seconds, terms = found.sequences.seconds, found.terms
    if shared := [(t, o) for t in terms for o in t.shared if not is_oddballs(t, o)]:
        pairs = _some([f"{term.name} and {other.name}" for term, other in shared])
        text = (
            f"These terms lie within a bin ({1 / seconds:.2g} Hz) of each other: {pairs}. Each is "
            "scored once, under the first name, and may be either; see `coincides` in `tagging`."
        )
        yield QualityCheck("coinciding terms", len(shared), "", text)
    if found.filtered:
        text = (
            f"The filters leave too little of {_named(found.filtered)}, so `tagging` has no row "
            "for it."
        )
        yield QualityCheck(
            "filtered term", len(found.filtered), "", text, remedies=(Remedy("filters"),)
        )
    is_plain = np.atleast_1d((found.p < PLAIN).any(axis=0))
    if mains := [
        t for t, hz, plain in zip(terms, found.hz, is_plain, strict=True) if plain and is_mains(hz)
    ]:
        text = f"Mains noise at 50 or 60 Hz passes for a response at {_named(mains)}."
        yield QualityCheck("mains term", None, "", text)
    lacks = np.isnan(found.scores.corrected).all(axis=0) | (found.level[1] == 0)
    if crowded := [term for term, is_lacking in zip(terms, lacks, strict=True) if is_lacking]:
        text = (
            f"Too few bins round {_named(crowded)} are free of other terms to give the noise, so "
            "some scores are empty."
        )
        remedies = Remedy("noise_bins"), Remedy("intermodulation_order")
        yield QualityCheck("too few noise bins", len(crowded), "", text, remedies=remedies)
    if (far_hz := found.settings.noise_bins[1] / seconds) > LEVEL_HZ:
        text = (
            f"In sequences of {seconds:.2g} s the noise bins reach {far_hz:.2g} Hz from a term, "
            "over which EEG's spectrum is not level. `corrected_uv`, `amplitude_snr` and `z` may "
            "be biased, above all near alpha; `p` takes nearer bins. Narrow `noise_bins`."
        )
        yield QualityCheck("coarse spectrum", far_hz, "Hz", text)
    if (is_unlocked := _unlocked(found)).any():
        which = [terms[k] for k in np.flatnonzero(is_unlocked.any(axis=0))]
        where = _some([channels[k] for k in np.flatnonzero(is_unlocked.any(axis=1)).tolist()])
        text = (
            f"Single sequences respond at {_named(which)} ({where}), but not in one phase, so "
            "their average, and `tagging`, loses most of it. Give a marker at which every tag "
            "is in the same phase, or read `snr` in `steady_state`."
        )
        yield QualityCheck("unlocked sequences", len(which), "", text)


def _unlocked(found: Measured) -> Bools:
    """Mark channels × terms where the sequences plainly differ, by more than their mean's size."""
    count = len(found.sequences.used)
    if count < 2:
        return np.zeros(found.z.shape, bool)
    own = found.scatter[:, found.bins] * count / (count - 1)
    level, bins = noise.level_power(
        found.neighbours(found.scatter), found.hz, 1 / found.sequences.seconds
    )
    p = fdtrc(2 * (count - 1), 2 * count * bins, own / level)
    is_large = (own > 3 * level) & (own - level > np.abs(found.z) ** 2)
    return np.asarray((p * p.size < PLAIN) & is_large & [not is_mains(hz) for hz in found.hz])


def of_rate(
    fine: Measured, trials: Trials, trains: list[Train], condition: Condition
) -> Iterator[QualityCheck]:
    """Warn if phase slides at a tag that no markers time. An oddball keeps its stream's time."""
    tags_hz, rate_hz = condition.all_tags_hz, condition.rate_hz or 0.0
    is_marked = any(train.marked_cycles for train in trains)
    # In segments of whole cycles of every tag, no other tag passes for a slide. They may be too
    # short for that, so with several stimuli the fine spectrum must agree.
    is_alone = all(divides(hz, tags_hz[0]) for hz in tags_hz)
    segment_s = whole_cycles_s(tags_hz, 2.6, 0.5) or 1 / min(tags_hz)
    for k, hz in enumerate(tags_hz):
        is_timed = is_marked and (divides(hz, rate_hz) or divides(rate_hz, hz))
        if is_timed or any(divides(hz, faster) for faster in tags_hz[:k]):
            continue
        own = trains if hz == rate_hz else _slowed(trains, rate_hz / hz)
        found = own and steady.harmonics(trials, own, 3, segment_s)
        if not found or not (true_hz := true_rate(found)):
            continue
        if is_alone or _is_left_at(fine, hz * true_hz / found.frequency_hz[0]):
            text = (
                f"Phase slides through the sequences, as if the tag of {found.frequency_hz[0]:.5g} "
                f"Hz came at {true_hz:.5g}, so the amplitudes in `tagging` are too small and its "
                "noise too large. The tag may be rounded, or a monitor's or an amplifier's clock "
                "off: measure the rates and give those"
            ) + ("." if is_marked else ", or mark the stimuli and remove `train_s`.")
            yield QualityCheck("sliding phase", true_hz, "Hz", text)
            return


def _is_left_at(found: Measured, hz: float) -> bool:
    """Tell whether more than noise is left at a rate's first harmonics, once the terms are off."""
    seconds, power = found.sequences.seconds, np.abs(found.rest) ** 2
    bins = np.array([int(h * hz * seconds) + side for h in (1, 2, 3) for side in (0, 1)])
    bins = bins[bins < found.is_free.size]
    around = neighbourhoods(power, found.is_free, noise.FARTHEST)[:, bins]
    level = noise.level_power(around, bins / seconds, 1 / seconds)
    p = noise.p_of_one(np.sqrt(power[:, bins]), *level)
    return bool((p * p.size < ALPHA).any())


def _slowed(trains: Sequence[Train], factor: float) -> list[Train]:
    """Return the trains of another tag, whose period is so many times theirs."""
    found = []
    for train in trains:
        stimuli = np.arange(train.onset, train.end, period := factor * train.period)
        if (stimuli := stimuli[stimuli >= train.segment[0]]).size:
            found.append(replace(train, stimuli=stimuli, period=period))
    return found


def of_drift(found: Measured) -> Iterator[QualityCheck]:
    """Warn if drift that was kept is most of the noise. A ramp has one phase in every bin."""
    if not found.terms:
        return
    near = np.abs(np.arange(found.is_free.size) - found.bins[0]) <= noise.FARTHEST
    rest = found.rest[:, near & found.is_free]
    power = rest.shape[1] * np.sum(np.abs(rest) ** 2, axis=1)
    if rest.shape[1] >= noise.FARTHEST and (np.abs(rest.sum(axis=1)) ** 2 > RAMP * power).any():
        text = (
            f"Drift is most of the noise round {found.terms[0].name} Hz, and adds to the "
            "amplitudes in `tagging` or cancels them."
        )
        yield QualityCheck("drift in sequences", None, "", text, remedies=(Remedy("drift"),))


def of_conditions(measured: Mapping[str, Measured]) -> Iterator[tuple[str, QualityCheck]]:
    """Name each condition that has much less time than another with a tag in common."""
    tags = {name: {term.tag_hz for term in one.terms} - {None} for name, one in measured.items()}
    times = {name: one.sequences.clean_s for name, one in measured.items()}
    for name in measured:
        other = max(
            (k for k in measured if tags[k] & tags[name]), key=times.__getitem__, default=name
        )
        if (ratio := times[other] / times[name]) > MOST_UNEQUAL + 1e-6:
            text = (
                f"'{name}' has much less clean time than '{other}', so more noise is subtracted "
                "from it: the same response gets a smaller `corrected_uv` and `sum_uv`. Compare "
                "their complex amplitudes, or equally many sequences."
            )
            yield name, QualityCheck("unequal sequences", ratio, "", text)


def _named(terms: Sequence[Term]) -> str:
    return _some([f"{term.name} Hz" for term in terms])


def _some(items: list[str]) -> str:
    return ", ".join(items[:MOST_NAMED]) + f" and {len(items) - MOST_NAMED} more" * (
        len(items) > MOST_NAMED
    )

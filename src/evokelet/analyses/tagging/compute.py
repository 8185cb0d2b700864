"""Score one subject's tagged conditions, and fit their apparent latencies."""

from collections.abc import Iterator, Sequence

import numpy as np

from evokelet.analyses.tagging import cautions, markers
from evokelet.analyses.tagging.condition import Measured, measure
from evokelet.analyses.tagging.latency import apparent_latency
from evokelet.analyses.tagging.sequences import cut
from evokelet.analyses.tagging.series import FEWEST_RATES, Series, series_of
from evokelet.analyses.tagging.settings import Tagging
from evokelet.analyses.tagging.terms import least_s
from evokelet.core.arrays import Row
from evokelet.core.errors import InputError, Remedy
from evokelet.core.quality import QualityCheck, warning
from evokelet.core.result import Result
from evokelet.core.trials import Trials
from evokelet.signal.snr import is_mains
from evokelet.signal.tags import concurrent_hz

LATENCY_HARMONICS = (1, 2, 3)


def compute(trials: Trials, settings: Tagging, series: Sequence[Series] | None = None) -> Result:
    """Score each condition that repeats at a rate, and each difference of two.

    Each of the `series` gives an apparent latency.
    """
    signal, averages, made = trials.signal, trials.evokeds, Result()
    subject, measured = averages.subject, dict[str, Measured]()
    for name in averages.lengths_s:
        checks: list[QualityCheck] = []
        if averages.is_difference(name):
            found = _difference(trials, settings, measured, *averages[name].terms)
        elif trials.conditions[name].all_tags_hz:
            found, checks = score_condition(trials, name, settings)
        else:
            continue
        ids: Row = {"subject": subject, "condition": name}
        made.add_checks(checks, condition=name)
        if found:
            measured[name] = found
            # A difference has no sequences of its own.
            blank = dict.fromkeys(("sequences", "used_s") * averages.is_difference(name))
            made.tables["tagging"] += [ids | row | blank for row in found.rows(signal.channels)]
            ids |= {"channels": signal.channels, "derived": list(signal.derived)}
            _keep(made, name, ids | {"is_difference": averages.is_difference(name)}, found)
    plain = {name: one for name, one in measured.items() if not averages.is_difference(name)}
    for name, check in cautions.of_conditions(plain):
        made.add_checks([check], condition=name)
    for one in series_of(trials.conditions) if series is None else series:
        rows = _latencies(one, measured, signal.channels, settings.longest_latency_ms)
        made.tables["apparent_latency"] += [{"subject": subject} | row for row in rows]
    return made


def score_condition(
    trials: Trials, name: str, settings: Tagging, longest_s: float = np.inf
) -> tuple[Measured | None, list[QualityCheck]]:
    """Measure one condition, if it can be, and return what is to be said of it."""
    signal, condition = trials.signal, trials.conditions[name]
    if (fastest := max(condition.all_tags_hz)) >= signal.sfreq_hz / 2:
        raise InputError(
            f"sampling at {signal.sfreq_hz:g} Hz is too slow for the {fastest:g} Hz of '{name}'. "
            "Check `tags_hz`."
        )
    markers.check_starts(trials, name)
    if not (trains := [t for t in trials.trains(name) if t.period]):
        return _left_out("it has single stimuli and no trains. If it is tagged, give `tags_hz`.")
    sequences = cut(trials, trains, condition, longest_s)
    if sequences.seconds < (needed_s := least_s(condition.all_tags_hz)) - 1e-6:
        return _left_out(
            f"after settling, its sequences hold {sequences.seconds:.3g} s of whole cycles, and it "
            f"takes {needed_s:.3g} s to tell the tags apart. Record longer ones, or check "
            "`tags_hz`."
        )
    if not sequences.used:
        return _left_out("over half of each sequence is an artefact or a gap.", Remedy("reject_uv"))
    others_hz = concurrent_hz(trials, name, trains)
    found = measure(signal, sequences, condition, others_hz, settings)
    return found, [
        *cautions.of_sequences(sequences),
        *cautions.of_terms(found, signal.channels),
        *cautions.of_rate(found, trials, trains, condition),
        *(() if signal.filters.highpass_hz else cautions.of_drift(found)),
    ]


def _left_out(why: str, *remedies: Remedy) -> tuple[None, list[QualityCheck]]:
    return None, [warning("left out of tagging", f"Left out of `tagging`: {why}", *remedies)]


def _difference(
    trials: Trials, settings: Tagging, measured: dict[str, Measured], *names: str
) -> Measured | None:
    """Return the difference wave's spectrum. The longer sequences are cut again, to the shorter."""
    if not set(names) <= set(measured):
        return None
    seconds = min(measured[name].sequences.seconds for name in names)

    def at_that_length(name: str) -> Measured | None:
        if measured[name].sequences.seconds == seconds:
            return measured[name]
        found, _ = score_condition(trials, name, settings, seconds)
        return found

    one, other = map(at_that_length, names)
    return one.minus(other) if one and other else None


def _keep(made: Result, name: str, head: Row, found: Measured) -> None:
    """Keep what the sums and the figures need."""
    made.tables["spectra"].append(
        head
        | {
            "tags_hz": [term.tag_hz for term in found.terms],
            "harmonics": [term.harmonic for term in found.terms],
            "are_mains": [bool(is_mains(hz)) for hz in found.hz],
            "counts": found.level[1],
            "seconds": found.sequences.seconds,
        }
    )
    made.arrays |= {
        f"around/{name}": found.around,
        f"noise_power/{name}": found.level[0],
        f"amplitudes/{name}": found.amplitudes.astype(np.float32),
        f"is_free/{name}": found.is_free,
    }


def _latencies(
    series: Series, measured: dict[str, Measured], channels: list[str], longest_ms: float
) -> Iterator[Row]:
    ids: Row = {"condition": series.name} | ({"by_level": series.levels} if series.levels else {})
    for harmonic in LATENCY_HARMONICS:
        points = [
            (found, k)
            for name in series.rates_hz
            if (found := measured.get(name))
            for k, term in enumerate(found.terms)
            if term.harmonic == harmonic and not term.shared
        ]
        if len(points) < FEWEST_RATES:
            continue
        hz = np.array([found.hz[k] for found, k in points])
        values = np.dstack(
            [
                np.c_[np.angle(found.z[:, k], deg=True), found.p[:, k], found.scores.snr[:, k]]
                for found, k in points
            ]
        )
        for channel, (phase_deg, p, snr) in zip(channels, values, strict=True):
            row = apparent_latency(hz, phase_deg, p, snr, longest_ms)
            yield ids | {"channel": channel, "harmonic": harmonic} | row

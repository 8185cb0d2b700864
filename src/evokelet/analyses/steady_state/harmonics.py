"""The rows of one steady-state condition, and what is to be said of them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ncfdtr

from evokelet.analyses.steady_state.settings import SteadySettings
from evokelet.core.arrays import Floats, Row
from evokelet.core.errors import Remedy
from evokelet.core.quality import QualityCheck, warning
from evokelet.core.signal import Signal
from evokelet.core.trials import Trials
from evokelet.signal import snr, steady
from evokelet.signal.sliding import ends_at_s, true_rate
from evokelet.signal.tags import other_tags_hz
from evokelet.signal.tails import f_tail

SPECTRUM_TOP_HZ = 100.0
ALPHA_HZ = (7.5, 13.5)
COHERENT = 0.7
"""Phases that agree so well are locked, though T²circ may lack the segments to show it."""

UNLOCKED = (
    "There is a response, but the markers are not phase-locked to the stimuli. The time-domain "
    "average is unreliable; use SNR."
)


@dataclass(frozen=True)
class SteadyState:
    """A row for each harmonic and channel, and the amplitudes and spectrum behind them."""

    rows: list[Row]
    checks: list[QualityCheck]
    harmonics: steady.Harmonics | None = None
    spectrum: Floats | None = None


def steady_state(trials: Trials, name: str, settings: SteadySettings) -> SteadyState:
    """Measure a condition's harmonics."""
    signal, trains = trials.signal, trials.trains(name)
    found = steady.harmonics(trials, trains, settings.harmonics, settings.segment_s)
    if found is None:
        text = "No window is clean, so nothing was measured."
        return SteadyState([], [warning("steady state", text, Remedy("reject_uv"))])
    windows = snr.long_windows(trials.clean_spans(trains), settings.snr_window_s * signal.sfreq_hz)
    others_hz, oddballs_hz = other_tags_hz(trials, name, trains)
    tags_hz, rows = others_hz + oddballs_hz, []
    for h, hz in enumerate(found.frequency_hz):
        ratios, bins, shared = np.full(len(signal.channels), np.nan), 0, dict[str, float]()
        if windows:
            ratios, bins = snr.power_ratio(signal, windows, h + 1, settings.neighbours, tags_hz)
            shared = {"window_s": windows.length / signal.sfreq_hz, "windows": windows.starts.size}
        for k, channel in enumerate(signal.channels):
            count = shared.get("windows", 0)
            rows.append(
                {"channel": channel, "harmonic": h + 1, "frequency_hz": hz}
                | steady.locked_measures(found.z[k, :, h])
                | {"snr": ratios[k], "p_snr": f_tail(ratios[k], count, count * bins)}
                | shared
            )
    checks = [*_of_filters(found), *(f for row in rows for f in _of_row(row, others_hz))]
    is_unmarked = not any(train.marked_cycles for train in trains)
    if is_unmarked and (rate_hz := true_rate(found)):
        checks.append(_sliding(found, rate_hz))
    elif is_unmarked and (end_s := ends_at_s(found)):
        text = (
            f"The response is gone after about {end_s:.0f} s of the train, so the amplitudes are "
            "too small. If the stimulus ends there, shorten `train_s`."
        )
        checks.append(QualityCheck("early end", end_s, "s", text))
    else:
        checks += _unlocked([row for row in rows if row["harmonic"] == 1])
    top_hz = max(SPECTRUM_TOP_HZ, 1.2 * found.frequency_hz[-1])
    spectrum = snr.spectrum(signal, windows, top_hz) if windows else None
    return SteadyState(rows, checks, found, spectrum)


def steady_difference(
    signal: Signal, one: steady.Harmonics | None, other: steady.Harmonics | None
) -> Iterator[Row]:
    """Yield the complex difference of two conditions, with T²circ for two samples.

    Noise cancels in the segments that both have, as where one condition is part of the other.
    """
    if not (one and other):
        return
    counts = one.z.shape[1], other.z.shape[1]
    shared = one.shared(other)
    distinct = sum(counts) - round(shared)
    weight = (sum(counts) - 2 * shared) / (counts[0] * counts[1])
    for h, hz in enumerate(one.frequency_hz[: other.frequency_hz.size]):
        for k, channel in enumerate(signal.channels):
            a, b = one.z[k, :, h], other.z[k, :, h]
            z, free = a.mean() - b.mean(), distinct - 2
            row = {
                "channel": channel,
                "harmonic": h + 1,
                "frequency_hz": hz,
                "segments": distinct,
            }
            row |= {"amplitude_uv": abs(z), "phase_deg": np.angle(z, deg=True)}
            if (
                free > 0
                and weight > 1e-9
                and (scatter := a.size * a.var() + b.size * b.var()) > 1e-18
            ):
                variance = scatter / (sum(counts) - 2) * weight
                row |= {"t2circ": (t2 := abs(z) ** 2 / variance), "p_t2circ": f_tail(t2, 1, free)}
                row["confidence_radius_uv"] = np.sqrt(free * (0.05 ** (-1 / free) - 1) * variance)
            yield row


def _of_filters(found: steady.Harmonics) -> Iterator[QualityCheck]:
    for order, (hz, passed) in enumerate(zip(found.frequency_hz, found.passed, strict=True), 1):
        if passed < 0.95:
            outcome = (
                "It was not measured"
                if passed < steady.LEAST_PASSED
                else "`steady_state` is corrected for that, but the averages are not"
            )
            text = f"The filters leave {passed:.0%} of harmonic {order}, at {hz:.3g} Hz. {outcome}."
            yield QualityCheck(
                "filtered harmonic", 100 * passed, "%", text, remedies=(Remedy("filters"),)
            )


def _is_locked(row: Row) -> bool:
    return bool((row["p_t2circ"] or 0) <= 0.05)


def _falls_short(row: Row) -> bool:
    """Tell whether T²circ is too small for a locked response of this SNR. A weak one may fail."""
    if row["t2circ"] is None:
        return False
    noncentrality = 2 * row["windows"] * (min(row["snr"], 100) - 1)
    return not ncfdtr(2, 2 * row["segments"] - 2, noncentrality, row["t2circ"]) > 0.001


def _unlocked(fundamentals: list[Row]) -> list[QualityCheck]:
    """All channels share the markers, so the strongest one says whether they are locked."""
    clear = [row for row in fundamentals if row["p_snr"] < 0.001 / len(fundamentals)]
    best = max(clear, key=lambda row: row["snr"], default=None)
    if not best or _is_locked(best) or (best["coherence"] or 0) > COHERENT:
        return []
    if not _falls_short(best):
        return []
    channels = (row["channel"] for row in clear if not _is_locked(row))
    return [QualityCheck("phase locking", None, "", UNLOCKED, channel) for channel in channels]


def _of_row(row: Row, others_hz: list[float]) -> Iterator[QualityCheck]:
    order, hz = row["harmonic"], row["frequency_hz"]
    plain = QualityCheck("", None, "", channel=row["channel"])
    is_coarse = row.get("window_s", 0) < 1 / snr.NARROW_HZ
    is_alpha_like = order == 1 and is_coarse and ALPHA_HZ[0] <= hz <= ALPHA_HZ[1]
    if is_alpha_like and row["p_snr"] < 0.05 and not _is_locked(row):
        text = (
            f"In windows as short as {row['window_s']:.2g} s, alpha can pass for a response by "
            "SNR, and T²circ finds none. Measure a rest recording at the same rate."
        )
        yield replace(plain, code="alpha", warning=text)
    if row["p_snr"] < 0.001 and snr.is_mains(hz):
        text = f"Harmonic {order} lies at {hz:.3g} Hz, where mains noise passes for it. "
        text += "Do not read it as a response."
        yield replace(plain, code="mains harmonic", warning=text)
    for other_hz in others_hz:
        if abs(hz - other_hz * max(1, round(hz / other_hz))) < 0.05:
            text = f"Harmonic {order} is also one of the {other_hz:.3g} Hz shown at the same time."
            yield QualityCheck("shared harmonic", None, "", text, row["channel"])


def _sliding(found: steady.Harmonics, rate_hz: float) -> QualityCheck:
    text = (
        f"Phase slides through the train, as if the stimuli came at {rate_hz:.5g} Hz and not "
        f"{found.frequency_hz[0]:.5g}, so the amplitudes are too small and the phases wrong. A "
        "monitor's or an amplifier's clock may be off: measure the rate and give it as `rate_hz`, "
        "or mark the stimuli through the train."
    )
    return QualityCheck("sliding phase", rate_hz, "Hz", text)

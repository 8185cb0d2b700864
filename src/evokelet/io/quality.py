"""Checks of a recording's signals: units, and flat, clipped or mains-ridden channels."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evokelet.core.arrays import Complexes, Floats
from evokelet.core.errors import Remedy
from evokelet.core.quality import QualityCheck
from evokelet.io.recording import Recording

PLAUSIBLE_UV = (0.1, 1000.0)
"""Scalp EEG lies well inside this range, and a thousandfold slip of unit lands outside it."""

FLATTEST_AVERAGE_UV = 0.02
"""An average with no response may be this flat. One that is stored in mV is flatter still."""

USUAL_UV = (0.5, 150.0)
WINDOWS = 120
MOST_NAMED = 8


def _spectra(x: Floats, sfreq_hz: float) -> tuple[Floats, Floats]:
    """Return frequencies, and the power in each bin for seconds spread over the recording."""
    length = min(x.size, round(sfreq_hz))
    starts = np.linspace(0, x.size - length, min(WINDOWS, x.size // length)).astype(int)
    windows = x[starts[:, None] + np.arange(length)].astype(float)
    windows = windows[np.isfinite(windows).all(axis=1)]
    taper = np.hanning(length + 2)[1:-1]
    spectra = np.fft.rfft((windows - windows.mean(axis=1, keepdims=True)) * taper)
    power = 2 * np.abs(spectra) ** 2 / (length * np.sum(taper**2))
    return np.fft.rfftfreq(length, 1 / sfreq_hz), power


def band_spectra(recording: Recording, rows: Sequence[int]) -> Complexes:
    """Return windows × channels × the bins in 2–40 Hz, in µV RMS. No window crosses a gap."""
    longest = max((stop - start for start, stop in recording.segments), default=0)
    length = min(round(recording.sfreq_hz), longest)
    if length < max(recording.sfreq_hz / 4, 2):
        return np.empty((0, len(rows), 0), complex)
    starts = np.concatenate([np.arange(a, b - length + 1, length) for a, b in recording.segments])
    starts = starts[np.linspace(0, starts.size - 1, min(starts.size, WINDOWS // 3)).astype(int)]
    hz, taper = np.fft.rfftfreq(length, 1 / recording.sfreq_hz), np.hanning(length + 2)[1:-1]
    spectra = []
    for k in rows:
        x = np.nan_to_num(recording.data_uv[k][starts[:, None] + np.arange(length)].astype(float))
        whole = np.fft.rfft((x - x.mean(axis=1, keepdims=True)) * taper)
        spectra.append(whole[:, (hz >= 2) & (hz <= 40)])
    return np.asarray(np.stack(spectra, axis=1) * np.sqrt(2 / (length * np.sum(taper**2))))


def _rms(hz: Floats, power: Floats, low: float, high: float) -> float:
    filtered = power[:, (hz >= low) & (hz <= high)].sum(axis=1)
    return float(np.sqrt(np.median(filtered))) if filtered.size else 0.0


def _typical(data: Floats, sfreq_hz: float) -> float:
    """Return the median RMS in 2–40 Hz of the channels that are not flat, or 0."""
    sizes = [_rms(*_spectra(x, sfreq_hz), 2, 40) for x in data]
    return float(np.median([size for size in sizes if size > 1e-12] or [0.0]))


def likely_unit(stored: Floats, sfreq_hz: float) -> str:
    """Return the unit in which stored values come nearest to 10 µV RMS."""
    power = round(np.log10(10 / max(_typical(stored, sfreq_hz), 1e-12)) / 3)
    return ("nV", "uV", "mV", "V")[min(max(power + 1, 0), 3)]


def unit_doubt(data_uv: Floats, sfreq_hz: float, is_average: bool = False) -> str | None:
    """Say so if the amplitudes cannot be those of EEG in µV."""
    typical = _typical(data_uv, sfreq_hz)
    least = FLATTEST_AVERAGE_UV if is_average else PLAUSIBLE_UV[0]
    if not typical or least <= typical <= PLAUSIBLE_UV[1]:
        return None
    return (
        f"read this way, its EEG measures {typical:.4g} µV, where 2–50 µV is usual, so the values "
        "are in another unit. Set `unit` (V, mV, uV or nV) in the sample sheet, or `reading.unit` "
        "in the config."
    )


def gathered(checks: list[QualityCheck]) -> list[QualityCheck]:
    """Where many channels fail one check, keep their values and warn of them once."""
    failed: dict[str, list[QualityCheck]] = {}
    for check in (f for f in checks if f.warning and f.channel and f.value is not None):
        failed.setdefault(check.code, []).append(check)
    for own in failed.values():
        if len(own) > MOST_NAMED:
            worst = max(own, key=lambda check: check.value or 0)
            text = f"{len(own)} channels fail this check. At {worst.channel}: {worst.warning}"
            checks = [replace(f, warning="") if f in own else f for f in checks]
            checks.append(replace(worst, warning=text, channel=""))
    return checks


def _at_limit(x: Floats) -> int:
    """Count the samples that stay at the maximum, if they pile up there.

    With a coarse step, samples tie at any crest. But a round crest spends no more time on its top
    level than on the next three.
    """
    is_top = x == (level := np.nanmax(x))
    if (held := int(np.count_nonzero(is_top[1:] & is_top[:-1]))) <= 4:
        return 0
    near = 0
    for _ in range(3):
        level = np.max(x, where=x < level, initial=-np.inf)
        near += int(np.count_nonzero(x == level))
    return held if held > near + 4 * np.sqrt(near) else 0


def after_notch(check: QualityCheck, notch_hz: float | None) -> QualityCheck:
    """Take back a warning of the mains noise that the notch removes."""
    is_removed = (
        check.code == "mains" and Remedy("notch_hz", str(round(notch_hz or 0))) in check.remedies
    )
    return check.warning_if(is_removed, "")


def channel_checks(recording: Recording) -> list[QualityCheck]:
    """Measure each channel's amplitude, flatness, clipping and mains noise."""
    checks = []
    for name, x in zip(recording.names, recording.data_uv, strict=True):
        hz, power = _spectra(x, recording.sfreq_hz)
        size = _rms(hz, power, 2, 40)
        mains, line = max((_rms(hz, power, line - 1, line + 1), line) for line in (50, 60))
        flat = 100 * float(np.mean(power.sum(axis=1) < 1e-6)) if power.size else 100.0
        clipped = 0.0 if flat == 100 else 100 * (_at_limit(x) + _at_limit(-x)) / max(x.size - 1, 1)
        checks += [
            QualityCheck("amplitude", size, "µV", channel=name).warning_if(
                flat < 50 and not USUAL_UV[0] <= size <= USUAL_UV[1],
                f"{size:.3g} µV RMS in 2–40 Hz is implausible.",
                Remedy("unit"),
            ),
            QualityCheck("flat", flat, "%", channel=name).warning_if(
                flat > 5, f"Flat for {flat:.0f}% of the time.", Remedy("exclude")
            ),
            QualityCheck("clipped", clipped, "%", channel=name).warning_if(
                clipped > 0.1,
                f"{clipped:.2g}% of the samples are at the amplifier's limit.",
                Remedy("clipped"),
                Remedy("bad_channel"),
            ),
            QualityCheck("mains", mains, "µV", channel=name).warning_if(
                mains > max(size, 1), "Mains noise exceeds the EEG.", Remedy("notch_hz", str(line))
            ),
        ]
    return checks

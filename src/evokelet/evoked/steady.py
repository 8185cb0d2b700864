"""Steady-state amplitude, phase and detection, at any rate, on or off a Fourier bin.

Segments last a whole number of cycles and are not windowed. Phase is that of a cosine at the
flash. T²circ is from Victor and Mast.
"""

import math

import numpy as np

from evokelet.arrays import Complexes, Floats, Row


def segment_length(rate_hz: float, sfreq_hz: float, about_s: float) -> int:
    """Return the samples in the whole number of cycles that is nearest to `about_s`."""
    return round(max(1, round(about_s * rate_hz)) * sfreq_hz / rate_hz)


def fourier_components(
    segments: Floats, sfreq_hz: float, hz: Floats, late: Floats | None = None
) -> Complexes:
    """Return segments × frequencies of complex amplitudes.

    `late` is how many samples after its flash each segment starts, a fraction of one.
    """
    angles = math.tau * np.outer(np.arange(segments.shape[-1]), hz / sfreq_hz)
    centred = segments - segments.mean(axis=-1, keepdims=True)
    z = (centred @ np.cos(angles) - 1j * (centred @ np.sin(angles))) * (2 / segments.shape[-1])
    return np.asarray(
        z if late is None else z * np.exp(-1j * math.tau * np.outer(late, hz / sfreq_hz))
    )


def probe_frequencies(
    hz: float, rate_hz: float, bin_hz: float, a_side: int, top_hz: float
) -> Floats:
    """Return `hz` and then its neighbouring bins, short of any other harmonic and of `top_hz`."""
    steps = np.arange(1, a_side + 1) * bin_hz
    steps = steps[(steps < rate_hz - bin_hz / 2) & (hz + steps < top_hz)]
    return np.concatenate([[hz], hz - steps, hz + steps])


def f_tail(f: float, numerator: int, denominator: int) -> float:
    """Return P(F > f) for 2·`numerator` and 2·`denominator` degrees of freedom.

    With even degrees of freedom the tail is a finite sum, which spares each job SciPy's import.
    """
    if not 0 < f < math.inf:
        return 1.0 if f == 0 else 0.0 if f > 0 else math.nan
    odds = numerator * f / denominator
    k = np.arange(1, numerator)
    terms = np.r_[0, np.cumsum(np.log((denominator + k - 1) / k * odds / (1 + odds)))]
    return min(1.0, math.exp(np.logaddexp.reduce(terms) - denominator * math.log1p(odds)))


def harmonic_measures(z: Complexes) -> Row:
    """Measure one harmonic from segments × (the harmonic, then its neighbours)."""
    count, neighbours = z.shape[0], z.shape[1] - 1
    signal, mean = z[:, 0], z[:, 0].mean()
    scatter = float(np.sum(np.abs(signal - mean) ** 2))
    is_live = bool(np.abs(z).max() > 1e-9)
    with np.errstate(divide="ignore", invalid="ignore"):
        noise = np.sum(np.abs(z[:, 1:]) ** 2) / np.float64(count * neighbours)
        snr = float(np.mean(np.abs(signal) ** 2) / noise) if is_live else math.nan
        t2 = float(count * (count - 1) * np.abs(mean) ** 2 / scatter) if is_live else math.nan
        coherence = float(np.abs(np.mean(signal / np.abs(signal))))
    several = count > 1 and is_live
    radius = math.nan
    if several:  # the 95% point of F(2, 2M − 2)
        radius = math.sqrt((0.05 ** (-1 / (count - 1)) - 1) * scatter / count)
    return {
        "amplitude_uv": float(np.abs(mean)),
        "phase_deg": float(np.angle(mean, deg=True)) if is_live else None,
        "coherence": coherence if several else None,
        "snr": snr,
        "p_snr": f_tail(snr, count, count * neighbours),
        "t2circ": t2 if several else None,
        "p_t2circ": f_tail(t2, 1, count - 1) if several else None,
        "confidence_radius_uv": radius,
        "segments": count,
    }


def seems_unlocked(row: Row) -> bool:
    """Tell whether a response is plainly there, but at no fixed phase to the markers."""
    return bool(row["p_snr"] < 0.001 and (row["p_t2circ"] or 0) > 0.05)


def predicted_components(vep: Floats, sfreq_hz: float, rate_hz: float, hz: Floats) -> Complexes:
    """Return the complex amplitudes that equal-weight superposition of `vep` would give."""
    return np.asarray(fourier_components(vep, sfreq_hz, hz) * (rate_hz * vep.shape[-1] / sfreq_hz))


def against(measured: complex, predicted: complex) -> Row:
    """Return the gain and the phase lag of a measured harmonic against its prediction."""
    is_defined = min(abs(predicted), abs(measured)) > 1e-9
    return {
        "predicted_uv": abs(predicted),
        "gain": abs(measured / predicted) if is_defined else None,
        "phase_lag_deg": float(np.angle(predicted / measured, deg=True)) if is_defined else None,
    }

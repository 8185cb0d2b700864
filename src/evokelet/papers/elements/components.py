"""Questions that the elements paper asks of a decomposition and of a steady-state plane."""

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints, Row
from evokelet.core.filters import band_mask
from evokelet.papers.elements.settings import Elements
from evokelet.signal.wavelets.chains import Chains
from evokelet.signal.wavelets.elements import Decomposition, split

COMPONENT_WINDOW_MS = (40.0, 300.0)
COMPONENT_SHARE = 0.25
"""A component is a local extremum of at least this share of the largest in the window."""

SUBSTANTIAL = 0.1
"""An element is substantial if it gives this share of its component's amplitude."""

HARMONIC_TOLERANCE = 0.05
BUMP_SD_MS = 15.0
BUMP_LATENCIES_MS = (75.0, 100.0, 145.0)
BUMP_EPOCH_S = 0.5


def component_samples(x: Floats, sfreq_hz: float) -> Ints:
    """Return the samples of a VEP's components: its larger crests and troughs."""
    at = np.flatnonzero(np.where(x > 0, ties.crests(x), ties.crests(-x)))
    at = at[ties.at_least(1000 * at / sfreq_hz, COMPONENT_WINDOW_MS[0])]
    at = at[ties.at_least(COMPONENT_WINDOW_MS[1], 1000 * at / sfreq_hz)]
    sizes = np.abs(x[at])
    return np.asarray(at[ties.at_least(sizes, COMPONENT_SHARE * sizes.max(initial=1e-9))])


def component_row(x: Floats, parts: Decomposition, sample: int, sfreq_hz: float) -> Row:
    """Describe the component at one sample, and the elements that form it."""
    members = parts.regions.at(sample / sfreq_hz)
    given = np.abs(parts.elements[members, sample] / x[sample])
    return {
        "latency_ms": 1000 * sample / sfreq_hz,
        "amplitude_uv": x[sample],
        "elements": members.size,
        "substantial": int(np.sum(ties.at_least(given, SUBSTANTIAL))),
        "members": " ".join(str(member + 1) for member in members),
    }


def bump(samples: int, sfreq_hz: float, latency_ms: float) -> Floats:
    """Return the control: one Gaussian bump, which has a single source by construction."""
    t_ms = 1000 * np.arange(samples) / sfreq_hz
    return np.asarray(np.exp(-(((t_ms - latency_ms) / BUMP_SD_MS) ** 2) / 2))


def chain_classes(chains: Chains, hz: Floats, rate_hz: float, samples: int) -> list[Row]:
    """Class chains as fundamental, harmonic or off-harmonic, by their energy-weighted frequency.

    `hz` is each point's frequency. `longest_share` is the share of the epoch that the longest
    chain of a class lasts, and `present_share` the share at which the class has any chain.
    `energy_share` is the class's share of the energy at all maxima.
    """
    weight = np.bincount(chains.chain, chains.extrema.energy)
    multiple = np.bincount(chains.chain, chains.extrema.energy * hz) / weight / rate_hz
    nearest = np.maximum(ties.nearest(multiple), 1)
    on_harmonic = ties.at_least(HARMONIC_TOLERANCE, np.abs(multiple / nearest - 1))
    lasting = (chains.outline.last_sample - chains.outline.first_sample + 1) / samples
    classes = {
        "fundamental": on_harmonic & (nearest == 1),
        "harmonic": on_harmonic & (nearest > 1),
        "off-harmonic": ~on_harmonic,
    }
    return [
        {
            "class": name,
            "chains": int(members.sum()),
            "longest_share": lasting[members].max(initial=0.0),
            "present_share": np.unique(chains.extrema.sample[members[chains.chain]]).size / samples,
            "energy_share": weight[members].sum() / (weight.sum() or np.nan),
        }
        for name, members in classes.items()
    ]


def bump_control(elements: Elements) -> list[Row]:
    """Treat a bump at each latency just as a VEP is treated."""
    sfreq_hz, rows = elements.sfreq_hz, []
    for latency_ms in BUMP_LATENCIES_MS:
        x = band_mask(
            bump(round(BUMP_EPOCH_S * sfreq_hz), sfreq_hz, latency_ms), sfreq_hz, elements.band_hz
        )
        for wavelet in elements.wavelets:
            parts = split(x, sfreq_hz, wavelet, elements.band_hz, elements.linking)
            row = component_row(x, parts, int(ties.argmax(x)), sfreq_hz)
            del row["amplitude_uv"], row["members"]
            rows.append({"wavelet": wavelet} | row)
    return rows

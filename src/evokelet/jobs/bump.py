"""The elements' control: how many elements one Gaussian bump has."""

from typing import Any

from evokelet import ties
from evokelet.fourier import band_mask
from evokelet.parts import write_part
from evokelet.wavelets.components import bump, component_row
from evokelet.wavelets.elements import split
from evokelet.wavelets.settings import Elements

LATENCIES_MS = (75.0, 100.0, 145.0)
EPOCH_S = 0.5


def main(inputs: Any, outputs: Any, elements: Elements) -> None:
    """Treat a bump at each latency just as a VEP is treated."""
    sfreq_hz, rows = elements.sfreq_hz, []
    for latency_ms in LATENCIES_MS:
        x = band_mask(
            bump(round(EPOCH_S * sfreq_hz), sfreq_hz, latency_ms), sfreq_hz, elements.band_hz
        )
        for wavelet in elements.wavelets:
            parts = split(x, sfreq_hz, wavelet, elements.band_hz, elements.linking)
            rows.append(
                {"wavelet": wavelet} | component_row(x, parts, int(ties.argmax(x)), sfreq_hz)
            )
    write_part(outputs.part, {"bump_control": rows})

import numpy as np
import pytest

from evokelet import decompose, find_chains
from evokelet.core.filters import band_mask
from evokelet.papers.elements import components


def test_components_are_the_large_crests_and_troughs_in_the_window():
    planted = {75: -8, 150: 10, 240: 1, 400: 9}
    x = sum(size * components.bump(500, 1000, ms) for ms, size in planted.items())
    assert components.component_samples(x, 1000).tolist() == [75, 150]
    assert not components.component_samples(np.zeros(500), 1000).size


@pytest.mark.parametrize("wavelet", ["morlet", "wave"])
def test_a_symmetric_bump_has_the_elements_of_one_just_off_a_sample(wavelet):
    def counts(latency_ms):
        x = band_mask(components.bump(500, 1000, latency_ms), 1000, (2, 60))
        row = components.component_row(x, decompose(x, 1000, wavelet), 100, 1000)
        return row["elements"], row["substantial"]

    assert counts(100) == counts(100.1)
    assert counts(100)[1] >= 1


def test_planted_tones_are_classed_by_their_multiple_of_the_rate():
    t = np.arange(4000) / 1000
    x = (
        np.sin(2 * np.pi * 10 * t)
        + np.sin(2 * np.pi * 40 * t)
        + np.sin(2 * np.pi * 23 * t) * (t < 2)
    )
    chains = find_chains(x, range(20, 126), "morlet-complex")
    rows = components.chain_classes(chains, 1000 / chains.extrema.scale, 10, t.size)
    assert [row["class"] for row in rows] == ["fundamental", "harmonic", "off-harmonic"]
    assert [row["longest_share"] for row in rows] == pytest.approx([1, 1, 0.5], abs=0.06)

import numpy as np
import pytest
from signal_processing.wavelets import plain

from evokelet import cwt
from evokelet.core.filters import band_mask
from evokelet.signal.wavelets.extrema import find_maxima, find_minima
from evokelet.signal.wavelets.family import wavelet_named


@pytest.mark.parametrize("wavelet", plain.SHAPES)
@pytest.mark.parametrize("scales", [np.arange(3, 40), np.arange(20, 126), np.arange(90, 400, 2)])
def test_extrema_are_those_of_the_full_search(wavelet, scales):
    x = np.random.default_rng(1).normal(size=1500)
    energy = np.abs(plain.transform(x, scales, wavelet)) ** 2
    for find, judge in [(find_maxima, plain.maxima), (find_minima, plain.minima)]:
        found, expected = (
            plain.pairs(find(x, scales, wavelet_named(wavelet))),
            judge(energy, scales),
        )
        assert expected
        assert found == sorted(found)
        assert len(set(found) ^ set(expected)) <= 0.0005 * len(expected)


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_maxima_at_the_formation_size_miss_under_one_in_2000(seed):
    x = band_mask(np.random.default_rng(seed).normal(size=10_000), 5000, (3, 20))
    energy = cwt(x, plain.FORMATION_SCALES) ** 2
    expected = plain.maxima(energy, plain.FORMATION_SCALES)
    found = find_maxima(x, plain.FORMATION_SCALES, wavelet_named("morlet"))
    assert len(set(plain.pairs(found)) ^ set(expected)) <= 0.0005 * len(expected)
    assert (
        np.abs(found.energy - energy[found.scale - 250, found.sample]).max() < 1e-8 * energy.max()
    )


def test_a_pure_tone_has_no_maxima_made_of_rounding():
    x, scales = np.sin(np.arange(6000) * 2 * np.pi / 60), np.arange(40, 300)
    expected = plain.maxima(plain.transform(x, scales) ** 2, scales)
    found = plain.pairs(find_maxima(x, scales, wavelet_named("morlet")))
    assert len(set(found) ^ set(expected)) <= 0.0005 * len(expected)

import numpy as np
import pytest
from signal_processing.wavelets import plain

from evokelet import InputError, cwt


@pytest.mark.parametrize("wavelet", plain.SHAPES)
@pytest.mark.parametrize(
    "scales",
    [np.arange(1, 12), np.arange(40, 200), [30.5, 2.25, 900]],
    ids=["aliased", "low rank", "unordered"],
)
def test_it_is_the_defining_sum(wavelet, scales):
    x = np.random.default_rng(0).normal(size=701) + 3
    expected = plain.transform(x, scales, wavelet)
    assert expected[1, 77] == pytest.approx(plain.coefficient(x, scales[1], 77, wavelet))
    assert np.abs(cwt(x, scales, wavelet) - expected).max() < 1e-8 * np.abs(expected).max()


def test_the_formation_grid_is_the_defining_sum():
    x = plain.reference_signal()
    plane = cwt(x, plain.FORMATION_SCALES)
    assert plane[625 - 250, 5100] == pytest.approx(26.126958, abs=1e-6)
    expected = plain.transform(x, plain.FORMATION_SCALES[::109])
    assert np.abs(plane[::109] - expected).max() < 1e-8 * np.abs(expected).max()


@pytest.mark.parametrize(
    ("x", "scales", "wavelet", "words"),
    [
        ([1, np.nan], [2], "morlet", "NaN"),
        ([[1, 2]], [2], "morlet", "one channel"),
        ([], [2], "morlet", "one channel"),
        ([1j], [2], "morlet", "complex"),
        ([1, 2], [0], "morlet", "from 1 to"),
        ([1, 2], [2], "morlett", "Did you mean 'morlet'"),
        (np.zeros(100_000), range(1, 5000), "morlet", "past the limit"),
    ],
)
def test_bad_input_is_named(x, scales, wavelet, words):
    with pytest.raises(InputError, match=words):
        cwt(x, scales, wavelet)

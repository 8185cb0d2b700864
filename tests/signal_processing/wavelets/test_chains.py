from collections import Counter

import numpy as np
import pytest
from signal_processing.wavelets import plain

from evokelet import InputError, find_chains


def test_the_reference_signal_gives_an_independent_implementations_counts():
    chains = find_chains(plain.reference_signal(), plain.FORMATION_SCALES)
    assert len(chains.points) == pytest.approx(35_099, abs=2)
    assert chains.points["chain"].nunique() == pytest.approx(165, abs=2)
    assert list(chains.counts().values()) == pytest.approx([54, 46, 34, 17, 14], abs=2)


@pytest.mark.parametrize("extrema", ["maxima", "minima"])
@pytest.mark.parametrize("priority", ["time", "scale"])
@pytest.mark.parametrize("window", ["rectangle", "parabola"])
def test_signal_to_types_is_the_definition(extrema, priority, window):
    x, scales = np.random.default_rng(2).normal(size=200), np.arange(10, 80)
    points = getattr(plain, extrema)(plain.transform(x, scales) ** 2, scales)
    expected = Counter(map(plain.chain_type, plain.link(points, priority=priority, window=window)))
    chains = find_chains(x, scales, extrema=extrema, priority=priority, window=window)
    assert Counter(chains.counts()) == expected
    assert expected.total() > 20


@pytest.mark.parametrize(
    ("kind", "course_hz"),
    [
        (1, lambda s: 8 + 4 * s),
        (2, lambda s: 12 - 4 * s),
        (3, lambda s: 10 + 0 * s),
        (4, lambda s: 8 + 4 * np.sin(np.pi * s)),
        (5, lambda s: 12 - 4 * np.sin(np.pi * s)),
    ],
)
def test_the_strongest_complex_chain_follows_a_tones_course(kind, course_hz):
    x = np.sin(2 * np.pi * np.cumsum(course_hz(np.arange(10_000) / 10_000)) / 5000)
    points = find_chains(x, plain.FORMATION_SCALES, "morlet-complex", edges="drop").points
    assert points.groupby(["chain", "type"])["energy"].sum().idxmax()[1] == kind


def test_a_real_wavelet_sees_a_rising_tone_as_rising_and_falling_sweeps():
    x = np.sin(2 * np.pi * np.cumsum(np.linspace(8, 12, 10_000)) / 5000)
    counts = find_chains(x, plain.FORMATION_SCALES).counts()
    assert min(counts[1], counts[2]) >= 38  # the tone has 40 half cycles


@pytest.mark.parametrize("wavelet", plain.SHAPES)
@pytest.mark.parametrize(("x", "scales"), [(np.zeros(500), range(40, 200)), ([1.0, 2.0], [3])])
def test_a_plane_with_no_maxima_has_no_chains(x, scales, wavelet):
    chains = find_chains(x, scales, wavelet)
    assert chains.counts() == dict.fromkeys(range(1, 6), 0)
    assert chains.points.empty


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"scales": [3, 2]}, "ascending"),
        ({"scales": [2.5, 3]}, "whole"),
        ({"priority": "first"}, "time, scale"),
        ({"u": -1}, "from 0 to"),
    ],
)
def test_bad_settings_are_named(settings, words):
    with pytest.raises(InputError, match=words):
        find_chains(np.ones(9), **{"scales": [2, 3, 4]} | settings)

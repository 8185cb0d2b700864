import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from signal_processing.wavelets import plain

from evokelet import InputError, decompose
from evokelet.core.filters import band_mask
from evokelet.signal.wavelets import elements
from evokelet.signal.wavelets.chains import join
from evokelet.signal.wavelets.extrema import plane_extrema
from evokelet.signal.wavelets.settings import Linking
from evokelet.simulate.background import background
from evokelet.simulate.settings import RHYTHMS, Template
from evokelet.simulate.template import draw_knots

both = pytest.mark.parametrize("wavelet", ["morlet", "wave"])


@given(seed=st.integers(0, 2**32), rows=st.integers(3, 25), min_points=st.integers(1, 3))
def test_regions_are_disjoint_and_with_the_unclaimed_pieces_cover_the_plane(seed, rows, min_points):
    energy, scales = np.random.default_rng(seed).uniform(size=(rows, 12)), np.arange(rows) + 5
    tops, dips = plane_extrema(energy, scales)
    chains = join(tops, Linking(min_points=min_points))
    owner = elements.cut_regions(dips, chains, scales, 12)

    cuts, claims = plain.minima(energy, scales), np.zeros(energy.shape, int)
    for (b, a), chain in zip(plain.pairs(chains.extrema), chains.chain, strict=True):
        low = max((cut for at, cut in cuts if at == b and cut < a), default=5)
        high = min((cut for at, cut in cuts if at == b and cut > a), default=5 + rows)
        claims[low - 5 : high - 5, b] += 1
        assert (owner[low - 5 : high - 5, b] == chain).all()
    assert np.array_equal(claims, owner >= 0)
    if min_points == 1:
        assert claims[:, tops.sample].all()


@both
@pytest.mark.parametrize(("is_noisy", "bound"), [(False, 0.02), (True, 0.03)])
@pytest.mark.parametrize("seed", [0, 1])
def test_the_elements_alone_sum_to_the_vep(wavelet, is_noisy, bound, seed):
    rng = np.random.default_rng(seed)
    x = draw_knots(Template(), rng).curve()(np.arange(500) / 1000)
    if is_noisy:
        rhythms = [(r.band_hz, 0.5 * np.mean(r.size_uv)) for r in RHYTHMS.values()]
        x += background(1, 100_000, 1000, rhythms, 0, rng).reshape(100, -1).mean(axis=0)[:500]
    x = band_mask(x, 1000, (2, 60))
    parts = decompose(x, 1000, wavelet)
    assert np.linalg.norm(parts.elements.sum(axis=0) - x) < bound * np.linalg.norm(x)
    assert parts.energy_share.sum() == pytest.approx(1, abs=0.01)


def bursts(sfreq_hz):
    t = np.arange(sfreq_hz) / sfreq_hz
    return [
        np.exp(-(((t - at) / sd) ** 2) / 2) * np.cos(2 * np.pi * hz * (t - at))
        for at, sd, hz in [(0.25, 0.06, 10), (0.7, 0.03, 35)]
    ]


@both
@pytest.mark.parametrize("sfreq_hz", [256, 5000])
def test_two_bursts_come_back_from_their_own_elements(wavelet, sfreq_hz):
    early, late = bursts(sfreq_hz)
    parts = decompose(early + late, sfreq_hz, wavelet)
    for burst, mine in [(early, parts.latency_ms < 475), (late, parts.latency_ms >= 475)]:
        assert np.corrcoef(parts.elements[mine].sum(axis=0), burst)[0, 1] > 0.95


@both
def test_an_element_is_the_double_sum_over_its_region(wavelet):
    x = band_mask(np.random.default_rng(3).normal(size=60), 200, (10, 20))
    parts = decompose(x, 200, wavelet, band_hz=(10, 20))
    regions, k = parts.regions, parts.energy_share.argmax()
    columns = np.round(regions.times_s * 200)
    t = np.arange(-2048, 2048)
    summed, response = np.zeros(t.size), 0
    for a, row, owner in zip(regions.scales, regions.plane, regions.owner, strict=True):
        atoms = plain.SHAPES[wavelet]((t - columns[owner == k, None]) / a) / np.sqrt(a)
        summed += row[owner == k] @ atoms / a**2
        response += np.abs(np.fft.rfft(plain.SHAPES[wavelet](t / a))) ** 2 / a**3
    whole = np.fft.irfft(np.fft.rfft(summed) / np.maximum(response, 1e-3 * response.max()))
    expected = whole[2048 : 2048 + 60]
    assert np.linalg.norm(parts.elements[k] - expected) < 0.02 * np.linalg.norm(expected)


def test_batches_of_regions_give_the_same_elements(monkeypatch):
    x = sum(bursts(256))
    at_once = decompose(x, 256).elements
    monkeypatch.setattr(elements, "MAX_SPECTRA", 100_000)
    assert np.allclose(decompose(x, 256).elements, at_once)


def test_a_flat_signal_has_no_elements():
    assert decompose(np.zeros(100), 256).elements.shape == (0, 100)


@pytest.mark.parametrize(
    ("sfreq_hz", "wavelet", "words"),
    [(256, "morlet-complex", "real wavelet"), (100, "wave", "half the sampling rate")],
)
def test_bad_settings_are_named(sfreq_hz, wavelet, words):
    with pytest.raises(InputError, match=words):
        decompose(np.ones(100), sfreq_hz, wavelet)

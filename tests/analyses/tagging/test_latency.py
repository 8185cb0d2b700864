"""Apparent latency, from exact phases, noisy ones, and public recordings."""

import numpy as np
import pytest
import yaml
from driving import ROOT
from nulls.tagging import latencies
from running import Ran
from scipy.stats import chi2
from statsmodels.api import OLS, add_constant

from evokelet.analyses.tagging.latency import apparent_latency
from evokelet.analyses.tagging.series import series_of
from evokelet.core.conditions import Condition


def fitted(hz, latency_ms, p=1e-6, longest_ms=250):
    hz = np.array(hz, float)
    phase_deg = (50 - 0.36 * latency_ms * hz + 180) % 360 - 180
    p, snr = np.broadcast_to(p, hz.shape), np.full(hz.size, 20)
    return apparent_latency(hz, phase_deg, p, snr, longest_ms)


def test_exact_phases_give_the_delay_in_any_order_and_across_a_missing_rate():
    row = fitted([12, 8, 9, 10, 11, 13], 173, [1e-6, 1e-6, 1e-6, 1e-6, 0.8, 1e-6])
    assert (row["latency_ms"], row["rates"]) == (pytest.approx(173), 5)
    assert fitted([8, 10, 12, 14], 173)["latency_ms"] == pytest.approx(173)


def test_no_latency_is_given_where_the_phase_cannot_be_unwrapped():
    for row, words in [
        (fitted([8, 14, 20], 120), "too far apart"),
        (fitted([8, 9, 10], 120, [1e-6, 1e-6, 0.06]), "fewer than 3"),
    ]:
        assert np.isnan(row["latency_ms"]) and words in row["note"]


def test_a_phase_that_rises_is_noted_and_one_that_rises_by_over_half_a_turn_has_no_latency():
    slight, steep = (fitted(np.r_[8:17], ms) for ms in (-30, -70))
    assert slight["latency_ms"] == pytest.approx(-30) and "phase rises" in slight["note"]
    assert np.isnan(steep["latency_ms"])


def test_weak_rates_join_the_fit_only_if_they_respond_together():
    hz = 9 + np.arange(8) / 2
    assert fitted(hz, 120, [1e-6] * 4 + [0.08] * 4)["rates"] == 8
    assert fitted(hz, 120, [1e-6] * 4 + [0.5] * 4)["rates"] == 4
    # With no response, a p that missed 0.05 is uniform from there to 1.
    for fisher, rates in [(0.048, 8), (0.052, 4)]:
        p = 0.05 + 0.95 * np.exp(-chi2.isf(fisher, 8) / 8)
        assert fitted(hz, 120, [1e-6] * 4 + [p] * 4)["rates"] == rates


@pytest.mark.parametrize("latency_ms", [40, 50, 60, 70])
def test_a_latency_is_given_only_if_no_other_up_to_the_longest_fits_as_well(latency_ms):
    # At rates 6 Hz apart, a delay that is 167 ms longer gives the same slope.
    row = fitted([8, 14, 20], latency_ms)
    assert np.isnan(row["latency_ms"]) and "too far apart" in row["note"]
    assert fitted([8, 14, 20], latency_ms, longest_ms=150)["latency_ms"] == pytest.approx(
        latency_ms
    )


@pytest.mark.parametrize("sizes", [2, 5, np.repeat([4, 0], 6)])
def test_the_standard_error_covers_the_truth(sizes):
    error, se = latencies(sizes, 400, seed=1)
    given = np.isfinite(error)
    assert given.mean() > 0.9 and abs(np.median(error[given])) < 2
    assert np.mean((np.abs(error) < 2 * se)[given]) > 0.88


@pytest.mark.parametrize(
    ("hz", "off_deg", "snr", "kind"),
    [
        ([8, 9, 11], [4, -9, 3], 1e6, "nonrobust"),
        ([8, 9, 10, 11, 13], [4, -9, 3, 8, -7], 1e6, "HC3"),
        ([8, 9, 10, 11, 13], [4, -9, 3, 8, -7], 3, "noise"),
    ],
)
def test_the_latency_and_its_error_are_a_regressions(hz, off_deg, snr, kind):
    hz = np.array(hz, float)
    phase_deg = 50 - 0.36 * 120 * hz + off_deg
    row = apparent_latency(hz, phase_deg % 360, np.full(hz.size, 1e-6), np.full(hz.size, snr), 250)
    # Noise of mean amplitude 1 is a Rayleigh variable's, whose two parts have a variance of 2/π.
    known = {"cov_type": "fixed scale", "cov_kwds": {"scale": np.degrees(1 / snr) ** 2 * 2 / np.pi}}
    fit = OLS(phase_deg, add_constant(hz)).fit(**known if kind == "noise" else {"cov_type": kind})
    assert row["latency_ms"] == pytest.approx(-fit.params[1] / 0.36)
    assert row["latency_se_ms"] == pytest.approx(fit.bse[1] / 0.36)
    assert (row["rates"], row["lowest_hz"], row["highest_hz"]) == (hz.size, 8, hz[-1])


def test_noise_seldom_has_a_latency():
    assert np.isfinite(latencies(0, 400, seed=1)[0]).mean() < 0.05


def test_a_factor_splits_the_rates_unless_it_only_names_them():
    cells = {
        f"{eye}{hz}": Condition(rate_hz=hz, factors={"eye": eye, "rate": str(hz)})
        for eye in ("OD", "OS")
        for hz in (8, 9, 10)
    }
    found = {series.name: list(series.rates_hz) for series in series_of(cells)}
    assert found == {f"rates/{eye}": [f"{eye}{hz}" for hz in (8, 9, 10)] for eye in ("OD", "OS")}


def test_twelve_rates_give_the_latencies_of_a_plain_fit_to_all_their_phases(
    public_data, tmp_path, monkeypatch
):
    monkeypatch.chdir(ROOT)
    config = yaml.safe_load((ROOT / "config/twelve-rates.yaml").read_text("utf-8"))
    ran = Ran(tmp_path, config["studies"]["twelve-rates"] | {"channels": ["Oz"]})
    found = ran.apparent_latency.query("harmonic == 1")["latency_ms"]
    assert list(found) == pytest.approx([140, 160, 124, 128, 153, 182, 147, 138], abs=10)

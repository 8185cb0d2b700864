"""Apparent latency, from exact phases, noisy ones, and public recordings."""

import numpy as np
import pytest
import yaml
from driving import ROOT
from nulls.tagging import latencies
from running import Ran

from evokelet.analyses.tagging.latency import apparent_latency
from evokelet.analyses.tagging.series import series_of
from evokelet.evoked.settings import Condition


def fitted(hz, latency_ms, p=1e-6):
    hz = np.array(hz, float)
    phase_deg = (50 - 0.36 * latency_ms * hz + 180) % 360 - 180
    return apparent_latency(hz, phase_deg, np.broadcast_to(p, hz.shape), np.full(hz.size, 20), 250)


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


def test_weak_rates_join_the_fit_only_if_they_respond_together():
    hz = 9 + np.arange(8) / 2
    assert fitted(hz, 120, [1e-6] * 4 + [0.08] * 4)["rates"] == 8
    assert fitted(hz, 120, [1e-6] * 4 + [0.5] * 4)["rates"] == 4


@pytest.mark.parametrize("sizes", [2, 5, np.repeat([4, 0], 6)])
def test_the_standard_error_covers_the_truth(sizes):
    error, se = latencies(sizes, 400, seed=1)
    given = np.isfinite(error)
    assert given.mean() > 0.9 and abs(np.median(error[given])) < 2
    assert np.mean((np.abs(error) < 2 * se)[given]) > 0.88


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

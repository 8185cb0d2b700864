import pytest

STUDY = {
    "analyses": {
        "resolution": {"sfreq_hz": 250, "frequencies_hz": [10, 10.1, 20], "amplitudes": [1, 2]}
    }
}
SILENT = {"analyses": {"resolution": {"frequencies_hz": [10, 10.01]}}}
FULLER = {"analyses": {"resolution": {"frequencies_hz": [10, 20, 40]}}}
MISFIT = {"analyses": {"resolution": {"frequencies_hz": [10, 600]}}}, "below half of `sfreq_hz`"


def planted(ran):
    morlet = ran.resolution_map.query("wavelet == 'morlet'")
    assert morlet["resolved_share"].tolist() == [0, 1, 1]
    # With the factor a^(−1/2), Morlet's response peaks at aω = (ω0 + √(ω0² + 2)) / 2 = 6.08.
    assert morlet["scale_1"].tolist() == pytest.approx([24.2, 24.2, 24], abs=0.5)
    (row,) = ran.resolution_summary.query("wavelet == 'morlet'").itertuples()
    assert (row.pairs, row.resolved, row.masked, row.absorbed) == (15, 8, 0, 7)
    resolved = ran.resolution_pairs.query("wavelet == 'morlet' and outcome == 'resolved'")
    assert resolved["crossing_scale"].between(resolved["scale_2"], resolved["scale_1"]).all()
    assert (ran.resolution_trees.query("wavelet == 'morlet'")["training_accuracy"] == 1).all()
    # Only the four tones near 10 Hz peak above scale 12, and only with Morlet.
    trees = ran.resolution_trees
    assert set(zip(trees["wavelet"], trees["subset"], trees["pairs"], strict=True)) == {
        ("morlet", "all", 15),
        ("morlet", "scales above 12", 6),
        ("wave", "all", 15),
    }


def silent(ran):
    assert not ran.resolution_summary["resolved"].any()

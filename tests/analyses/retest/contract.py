"""People differ far more than the halves of their trials do."""

from analyses.norms.contract import STUDY

SILENT = {"simulate": {"response": 0}}
TOLERANCES = {
    "retest": {"icc": 0.01, "bias": 0.5, "bias_high": 0.5},  # as peaks' latencies may move, in ms
    "retest: measure == 'amplitude_uv'": {"sem": 0.03, "bias": 0.05},
}
STEPWISE = {"bias", "bias_high"}  # they are near zero, so any move is over 2% of their size
MISFIT = {"analyses": {"measures": {}, "retest": {"over": "day"}}}, "no factor of `design.within`"

__all__ = ["STUDY"]


def planted(ran):
    rows = ran.retest.set_index("measure")
    assert set(rows["n"]) == {12}
    assert rows.loc[["latency_ms", "amplitude_uv"], "icc"].min() > 0.97
    # The SD of trials' means over √n is the same error, found in another way.
    assert 0.6 < rows.loc["mean_uv", "sem"] / ran.peaks["mean_se_uv"].mean() < 1.5


def silent(ran):
    (row,) = ran.retest.query("measure == 'mean_uv'").itertuples()
    assert row.icc_low < 0 < row.icc_high

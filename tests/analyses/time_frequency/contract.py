"""A VEP and then a burst of 20 Hz, at a random phase, follow each flash."""

import mne
import pytest
from running import F8

BURST = {"frequency_hz": 20, "start_ms": 350, "duration_ms": 300, "peak_uv": 8}
WINDOWS = {"vep": {"hz": [14, 20], "ms": [80, 180]}, "burst": {"hz": [18, 22], "ms": [450, 550]}}
STUDY = {
    "simulate": {
        **{"subjects": 6, "sfreq_hz": 100, "flashes": 20, "background": 0, "pink_uv": 3},
        "burst": BURST,
    },
    "channels": ["Oz"],
    "conditions": {"vep": {"marker": "flash", "rate_hz": 0.8}},
    "analyses": {"time_frequency": {"band_hz": [12, 24], "windows": WINDOWS, "permutations": 100}},
}
SILENT = {"simulate": {"response": 0, "burst": None}}
TOLERANCES = {"band_power": {"total_db": 0.3, "induced_db": 0.3, "ppc": 0.03}}
FULLER = {"simulate": {"groups": {"a": {}, "b": {"shift_ms": 30}}, "subjects": 8}}
EMPTY = ["tf_effects.note"]
MISFIT = {"conditions": {"f8": F8}}, "needs single stimuli"


def planted(ran):
    means = ran.band_power.groupby("window").mean(numeric_only=True)
    assert means.loc["burst", "induced_db"] > 10
    assert abs(means.loc["burst", "ppc"]) < 0.05
    assert means.loc["vep", "ppc"] > 0.4
    assert means.loc["vep", "total_db"] > 4 > 1.5 > means.loc["vep", "induced_db"]
    largest = ran.tf_clusters.query("measure == 'induced_db' and cluster == 1").iloc[0]
    assert largest["p"] < 0.05
    assert largest["start_ms"] < 500 < largest["end_ms"]

    saved = mne.time_frequency.read_tfrs(ran.make("time_frequency") / "S01-tfr.h5", "vep/total_db")
    (row,) = ran.band_power.query("subject == 'S01' and window == 'burst'").itertuples()
    assert saved.nave == row.trials
    assert saved.crop(0.45, 0.55, 18, 22).data.mean() == pytest.approx(row.total_db, abs=1e-3)


def silent(ran):
    assert ran.band_power[["total_db", "induced_db"]].mean().abs().max() < 0.6
    assert abs(ran.band_power["ppc"].mean()) < 0.03
    assert ran.tf_effects["p_study"].min() > 0.05

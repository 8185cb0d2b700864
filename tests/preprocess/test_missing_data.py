"""Every analysis on a cohort with a missing condition, a missing channel and a flat one."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from running import F8, F14, VEP, Ran

from evokelet.io.storage.signals import read_signal, write_signal

pytestmark = pytest.mark.xdist_group("missing")
NO_VEP, NO_F14, NO_O1, FLAT_OZ = "S01", "S02", "S03", "S04"
MISSING = [
    {"subject": NO_VEP, "condition": "vep", "reason": "lost"},
    {"subject": NO_F14, "condition": "f14", "reason": "lost"},
    {"subject": NO_O1, "channel": "O1", "reason": "noisy"},
]
STUDY = {
    "simulate": {"subjects": 10, "sfreq_hz": 250, "flashes": 20, "background": 0.05},
    "channels": ["O1", "O2", "Oz"],
    "conditions": {"vep": VEP, "f8": F8, "f14": F14},
    "averaging": {"reject_uv": None},
    "exclude": MISSING,
    "resample_hz": 500,
    "clustering": {"resamples": 19},
    "analyses": {
        "measures": {"bootstrap": 20},
        "synthesis": {},
        "chains": {"sweep_channels": ["Oz"], "sweep": [{"u": 9}]},
        "elements": {"band_hz": [4, 30], "sfreq_hz": 125, "split_channels": ["Oz"]},
        "entropy": {"before_s": 0.5, "after_s": 0.5, "search_s": 0.25, "bootstrap": 20},
    },
}


def flatten(call):
    if call.subject == FLAT_OZ:
        signal = read_signal(folder := Path(call.outputs["signal"]))
        data_uv = np.array(signal.data_uv)
        data_uv[2] = 17.3
        write_signal(folder, replace(signal, data_uv=data_uv))


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    return Ran(tmp_path_factory.mktemp("cohort"), STUDY, after={"ingest": flatten})


def test_a_flat_channel_has_empty_values_and_no_chains(ran):
    def flat(table):
        rows = table.query("channel == 'Oz' and subject == @FLAT_OZ")
        assert len(rows)
        return rows

    assert flat(ran.peaks)["latency_ms"].isna().all()
    assert flat(ran.steady_state)["p_snr"].isna().all()
    assert flat(ran.reliability)["split_half_r"].isna().all()
    assert flat(ran.regression)["adj_r2"].isna().all()
    assert flat(ran.correlation)["max_r"].isna().all()
    assert flat(ran.reaction_times)["t_rwe_ms"].isna().all()
    assert not flat(ran.chain_counts)["count"].any()
    assert not flat(ran.decompositions)["elements"].any()


def test_subjects_with_missing_data_are_left_out_of_those_tests_alone(ran):
    rows = ran.family("steady-state amplitude_uv: between conditions")
    n = rows.query("within == 'harmonic=1'").set_index("channel")["n"]
    assert n.to_dict() == {"O1": 8, "O2": 9, "Oz": 8}
    members = ran.clusters.query("clustering == 'correlation'").dropna()
    assert members["subject"].tolist() == [f"S{k:02d}" for k in range(5, 11)]


@pytest.mark.parametrize("name", [NO_VEP, NO_F14, FLAT_OZ])
def test_one_subject_is_a_valid_study(tmp_path, name):
    others = [{"subject": f"S0{k}", "reason": "-"} for k in range(1, 5) if f"S0{k}" != name]
    changes = {"simulate": {"subjects": 4}, "exclude": MISSING + others}
    alone = Ran(tmp_path, STUDY, changes, after={"ingest": flatten})
    across_subjects = alone.tests[~alone.tests["family"].str.contains("in each subject")]
    assert len(across_subjects) > 10
    assert across_subjects["note"].str.startswith("too few subjects").all()
    assert alone.cluster_quality["note"].str.startswith("too few subjects").all()

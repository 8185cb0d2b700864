"""Visits, eyes and other factors, from files to tables."""

from pathlib import Path

import edfio
import mne
import numpy as np
import pytest
from running import Ran
from signals import SFREQ, eeg, responses, vep

from evokelet import InputError
from evokelet.pipeline.loading import load_project
from evokelet.stats.factorial import difference_models, models
from evokelet.stats.select import only
from evokelet.study.design import of_files
from evokelet.study.factors import design_of

FLASHES, TRAIN = 2 + 0.5 * np.arange(40), 24 + np.arange(80) / 8
VEP, F8 = {"marker": "flash", "rate_hz": 2}, {"marker": "flash", "rate_hz": 8}
STUDY = {
    "recordings": "sheet.csv",
    "channels": ["Oz"],
    "conditions": {"vep": VEP},
    "design": {"within": ["visit", "eye"], "between": ["group"]},
    "resample_hz": 250,
    "analyses": {"measures": {"bootstrap": 100}},
}
PLANTED = {"pre/OD": (100, 1), "pre/OS": (120, 0.5), "post/OD": (104, 1), "post/OS": (110, 0.8)}


def write(name, p100_ms, gain, channels=("O1", "Oz", "O2"), marker="flash"):
    """The channels have 1, 2 and 1 halves of the response."""
    flashes = np.r_[FLASHES, TRAIN]
    x = gain * responses(36, flashes, shape=lambda t: vep(t, p100_ms))
    noise = eeg(3, 36, list(name.encode()), 0.5, 0.3)
    signals = [
        edfio.EdfSignal(
            x * (1 if label == "Oz" else 0.5) + own, SFREQ, label=label, physical_dimension="uV"
        )
        for label, own in zip(channels, noise, strict=False)
    ]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(t, None, marker) for t in flashes]).write(
        name
    )


@pytest.fixture(autouse=True)
def lab(tmp_path, monkeypatch):
    """Two people. B lacks the second visit, and the sheet spells the first in two ways."""
    monkeypatch.chdir(tmp_path)
    rows = ["subject,file,Visit,group"]
    for cell, planted in PLANTED.items():
        visit, eye = cell.split("/")
        for subject in "AB"[: 1 + (visit == "pre")]:
            write(name := f"{subject}_{visit}_{eye}.edf", *planted)
            rows.append(f"{subject},{name},{visit if subject == 'A' else ' PRE'},{subject}'s + 1")
    Path("sheet.csv").write_text("\n".join(rows))


def run(*changes):
    return Ran(Path.cwd(), STUDY, *changes)


def p100(table, **fixed):
    return only(table, component="P100", **{"subject": "A", "channel": "Oz"} | fixed).set_index(
        "condition"
    )


def test_each_cell_has_its_own_answer_and_the_tables_its_levels():
    ran = run()
    rows = p100(ran.peaks)
    assert list(rows.index) == [f"vep/{cell}" for cell in PLANTED]
    assert rows["latency_ms"].tolist() == pytest.approx([ms for ms, _ in PLANTED.values()], abs=1)
    assert (rows["visit"] + "/" + rows["eye"]).tolist() == list(PLANTED)
    assert set(rows["group"]) == {"A's + 1"}
    assert list(p100(ran.peaks, subject="B").index) == ["vep/pre/OD", "vep/pre/OS"]
    assert not {check for check in ran.warned if check.startswith("pooled")}


def test_pooling_eyes_or_visits_is_warned_of_and_adds_no_column():
    ran = Ran(Path.cwd(), STUDY | {"design": {}})
    assert "design: {within: [eye]}" in only(ran.quality, check="pooled eye")["warning"].iloc[0]
    assert "pooled visit" in ran.warned
    assert not {"eye", "visit", "group"} & set(ran.peaks.columns)


def test_a_regression_takes_its_template_from_the_same_visit_and_eye():
    ran = run({"conditions": {"f8": F8}, "band_hz": [3, 40], "analyses": {"synthesis": {}}})
    own = only(ran.regression, template="own", weights="equal", fill="zero", timing="exact")
    assert len(own) == 6
    assert own["adj_r2"].min() > 0.9
    assert only(ran.superposition, harmonic=1)["gain"].tolist() == pytest.approx([1] * 6, abs=0.1)


def test_one_eye_against_the_other_with_intervals():
    row = p100(run().interocular).loc["vep/pre/OD"]
    assert row["against"] == "vep/pre/OS"
    assert (row["latency_difference_ms"], row["amplitude_ratio"]) == pytest.approx(
        (-20, 2), rel=0.06
    )
    assert (
        -21.5
        < row["latency_low_ms"]
        < row["latency_difference_ms"]
        < row["latency_high_ms"]
        < -18.5
    )
    assert 1.7 < row["ratio_low"] < row["amplitude_ratio"] < row["ratio_high"] < 2.3


def test_derived_channels_and_differences_are_their_sums():
    derived = {"mean": ["O1", "Oz", "O2"], "laplacian": {"Oz": 2, "O1": -1, "O2": -1}}
    differences = {"change": ["vep/post/OD", "vep/pre/OD"], "flat": ["f8/pre/OD", "f8/pre/OS"]}
    ran = run({"derived": derived, "differences": differences, "conditions": {"f8": F8}})
    sizes = [p100(ran.peaks, channel=c).loc["vep/pre/OD", "amplitude_uv"] for c in ("Oz", *derived)]
    assert sizes == pytest.approx([10, 20 / 3, 10], abs=0.5)
    stored = {
        e.comment: e for e in mne.read_evokeds("results/s/averages/A-ave.fif", verbose="error")
    }
    assert stored["change"].ch_names == ["Oz", *derived]
    assert np.allclose(
        stored["change"].data, stored["vep/post/OD"].data - stored["vep/pre/OD"].data, atol=1e-11
    )
    t = np.arange(80, 145) / 1000
    row = p100(ran.peaks).loc["change"]
    assert row["amplitude_uv"] == pytest.approx(np.max(vep(t, 104) - vep(t, 100)), abs=0.4)
    assert (row["p_peak"] < 0.01, row["eye"], row["visit"]) == (True, "OD", "")
    rows = only(ran.steady_state, subject="A", channel="Oz", harmonic=1).set_index("condition")
    z = rows["amplitude_uv"] * np.exp(1j * np.radians(rows["phase_deg"]))
    assert z["flat"] == pytest.approx(z["f8/pre/OD"] - z["f8/pre/OS"], abs=1e-3)
    assert "change" not in set(only(ran.peaks, subject="B")["condition"])


def test_a_difference_of_two_conditions_is_taken_in_each_visit():
    ran = run({"conditions": {"same": VEP}, "differences": {"nothing": ["vep", "same"]}})
    rows = p100(ran.peaks).filter(like="nothing", axis=0)
    assert list(rows.index) == [f"nothing/{cell}" for cell in PLANTED]
    assert not rows["mean_uv"].any()


def test_averages_and_grand_averages_start_before_the_stimulus():
    ran = run({"averaging": {"before_s": 0.1}})
    ran.make("averages/grand")
    a, b, both, group = (
        mne.read_evokeds(f"results/s/averages/{name}-ave.fif", "vep/pre/OS", verbose="error")
        for name in ("A", "B", "grand/all", "grand/group-B%27s %2B 1")
    )
    assert (a.times[0], a.get_peak(mode="pos")[1], both.nave) == pytest.approx((-0.1, 0.12, 2))
    assert np.allclose(both.data, (a.data + b.data) / 2, atol=1e-11)
    assert np.allclose(group.data, b.data, atol=1e-11)
    assert p100(ran.peaks)["latency_ms"].iloc[1] == pytest.approx(120, abs=1)


@pytest.mark.parametrize(
    ("fault", "line", "left"),
    [
        ({"marker": "other"}, 'subject: "B", condition: "vep/pre/OS"', 2),
        ({"channels": ("Oz",)}, 'subject: "B", channel: "O1"', 2),
        ({"gain": 100}, 'subject: "B", condition: "vep/pre/OS"', 2),
    ],
)
def test_what_a_subject_lacks_is_named_or_left_out(fault, line, left):
    write("B_pre_OS.edf", **{"p100_ms": 120, "gain": 1} | fault)
    with pytest.raises(InputError, match=f"- {{{line}, reason.*\n.*skip_missing"):
        run({"channels": ["O1", "Oz"]})
    ran = run({"channels": ["O1", "Oz"], "averaging": {"skip_missing": True}})
    assert len(only(ran.peaks, subject="B", component="P100")) == left
    assert only(ran.quality, check="left out")["subject"].tolist() == ["B"]
    entry = dict(part.replace('"', "").split(": ") for part in line.split(", "))
    excluded = run({"channels": ["O1", "Oz"], "exclude": [entry | {"reason": "missing"}]})
    assert excluded.peaks.equals(ran.peaks)


def test_a_readers_corrections_stand_apart_and_reach_the_statistics():
    rows = ["subject,channel,condition,component,latency_ms,note"]
    rows += ["A,Oz,vep/pre/OD,P100,108,shoulder", "B,Oz,vep/pre/OD,P100,none,"]
    Path("read.csv").write_text("\n".join(rows))
    ran = run({"analyses": {"measures": {"corrections": "read.csv"}}})
    assert p100(ran.peaks)["latency_ms"].iloc[0] == pytest.approx(100, abs=1)
    moved, struck = ran.peak_corrections.itertuples()
    assert (moved.latency_ms, moved.amplitude_uv) == pytest.approx((108, vep(0.108)), abs=0.4)
    assert np.isnan(struck.latency_ms)
    summary = only(
        ran.summary, measure="latency_ms", condition="vep/pre/OD", within="component=P100"
    )
    assert summary[["mean", "n", "absent"]].iloc[0].tolist() == [108, 1, 1]
    assert p100(ran.interocular)["latency_difference_ms"].iloc[0] == pytest.approx(-12, abs=1)
    Path("read.csv").write_text("\n".join(rows).replace("B,", "C,"))
    with pytest.raises(InputError, match="line 3: there is no peak C"):
        run({"analyses": {"measures": {"corrections": "read.csv"}}})


def test_single_trials_average_to_the_mean_amplitude():
    ran = run({"analyses": {"measures": {"trials": True}}})
    trials, row = p100(ran.trials).loc["vep/post/OS"], p100(ran.peaks).loc["vep/post/OS"]
    assert trials["onset_s"].tolist() == FLASHES.tolist()
    assert (trials["mean_uv"].mean(), trials["mean_uv"].sem()) == pytest.approx(
        (row["mean_uv"], row["mean_se_uv"]), 1e-3
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"design": {"within": ["vist"]}},
            "factor 'vist', which no file has.*Did you mean 'visit'",
        ),
        ({"design": {"within": [], "between": ["visit"]}}, "move the factor to `design.within`"),
        ({"conditions": {"vep": {"factors": {"size": "large"}}}}, "lacks 'size'"),
        ({"differences": {"d": ["vep", "vpe"]}}, "must list two conditions"),
        ({"conditions": {"vep": {"task": "faces"}}}, "no file has the task 'faces'"),
    ],
)
def test_a_design_that_the_files_do_not_bear_out_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        run(changes)


def test_a_planned_study_still_knows_which_factors_its_files_give():
    conditions = {"a": VEP, "b": VEP | {"epoch_s": 0.4}}
    study = STUDY | {"conditions": conditions, "differences": {"gap": ["a", "b"]}}
    design = design_of(plan := load_project({"studies": {"s": study}}, "config").plans["s"])
    assert of_files(plan.study) == ["visit", "eye"] and design.given == ()
    cells = [*plan.study.conditions, *plan.study.differences]
    each = [*models(design, cells, "AB"), *difference_models(design, cells, "AB")]
    assert [(model.conditions, len(model.cells)) for model in each] == [
        (("a",), 4),
        (("b",), 4),
        (("gap",), 4),
    ]

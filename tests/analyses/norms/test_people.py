"""Who counts in a reference, what is said of each person, and saved norms."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from nulls.references import healthy, held

from evokelet import InputError
from evokelet.analyses.norms.saved import protocol, read_norms, write_norms
from evokelet.pipeline.loading import load_project

STORED = Path(__file__).with_name("format-1.json")
STUDY = {
    "simulate": {"subjects": 2},
    "channels": ["Oz"],
    "conditions": {"vep": {"marker": "flash", "rate_hz": 1}},
    "analyses": {"measures": {}},
}


def cohort(people):
    rows, ages = healthy(np.random.default_rng(0), people, 1)
    return rows.assign(channel="Oz"), ages


def planned(**changes):
    return load_project({"studies": {"s": STUDY | changes}}, "config").plans["s"]


def with_file(path, measures=None, **changes):
    return planned(analyses={"measures": measures or {}, "norms": {"file": str(path)}}, **changes)


def test_two_eyes_and_two_visits_are_one_person():
    rows, ages = cohort(30)
    later = rows.assign(condition=rows["condition"] + "/10", latency_ms=rows["latency_ms"] + 50)
    both = pd.concat([later, rows.assign(condition=rows["condition"] + "/2")])
    (norms, each, _), (once, first, _) = held(both, ages), held(rows, ages)
    assert list(norms["condition"]) == ["vep/OD", "vep/OS", "vep"]
    assert set(norms["n"]) == {30}
    assert norms["upper"].tolist() == pytest.approx(once["upper"].tolist())
    own = each.query("condition == 'vep/OD/10'")
    assert own["outside"].all()
    assert own["upper"].tolist() == pytest.approx(
        first.query("condition == 'vep/OD'")["upper"].tolist()
    )


@pytest.mark.parametrize("eye", ["vep/OD", "vep/OS"])
def test_either_eye_may_be_the_late_one(eye):
    rows, ages = cohort(31)
    rows.loc[(rows["subject"] == "30") & (rows["condition"] == eye), "latency_ms"] += 20
    _, each, _ = held(rows, [*ages][:30])
    (row,) = each.query("subject == '30' and measure == 'interocular_latency_ms'").itertuples()
    assert row.value == pytest.approx(np.ptp(rows["latency_ms"][-2:]))
    assert (row.position, np.isnan(row.lower)) == ("above", True)


@pytest.mark.parametrize(("lacking", "is_outside"), [(0, True), (6, False)])
def test_no_response_is_outside_only_if_healthy_people_have_one(lacking, is_outside):
    rows, ages = cohort(31)
    rows["absent"] = (rows.index < 2 * lacking) | (rows.index == 61)
    rows.loc[rows["absent"], "latency_ms"] = np.nan
    norms, each, _ = held(rows, [*ages][:30])
    assert (set(norms["n"]), set(norms["absent"])) == ({30 - lacking}, {lacking})
    own = each.query("subject == '30' and condition != 'vep/OD'")
    assert list(own["position"]) == ["no response"] * 2
    assert own["p"].isna().all()
    assert own["outside"].eq(True).all() == is_outside
    assert is_outside or "6 of the reference's 30" in own["note"].iloc[0]


def test_it_says_where_covariates_fail():
    rows, ages = cohort(33)
    ages["30"], sex = 95.0, dict.fromkeys(ages, "f") | {"32": "m"}
    reference = [*ages][:30]
    del ages["31"], ages["0"]
    norms, each, _ = held(rows, reference, age=ages, sex=sex)
    assert set(norms["n"]) == {29}
    assert norms["at"][0] == f"age={np.mean([ages[k] for k in reference[1:]]):.3g}"
    each = each.query("condition == 'vep/OD'").set_index("subject")
    assert each.loc["30", "note"].startswith("age 95 is outside the reference's")
    assert each.loc["31", "note"] == "their age is not known"
    assert each.loc["32", "note"] == "the reference has too few people with sex m"
    assert each.loc[["31", "32"], "outside"].isna().all()


@pytest.mark.parametrize(
    ("n", "words"),
    [(1, "too small for any"), (4, "too small for any"), (12, "too small"), (50, "under")],
)
def test_it_says_when_n_is_too_small(n, words):
    rows, ages = cohort(n)
    norms, _, entries = held(rows, ages)
    assert words in norms["note"][0]
    assert ("upper" in norms) == bool(entries) == (n > 4)


@pytest.mark.parametrize(("n", "within_ms"), [(30, 1e-9), (199, 1.5)])
def test_saved_norms_give_the_limits_and_nobodys_value(n, within_ms, tmp_path):
    rows, ages = cohort(n + 5)
    for known in ({}, {"age": ages}):
        _, each, entries = held(rows, [*ages][:n], **known)
        write_norms(file := tmp_path / "norms.json", entries, {})
        numbers = []
        json.loads(file.read_bytes(), parse_float=lambda x, found=numbers: found.append(float(x)))
        assert len(numbers) < 150
        private = np.r_[rows["latency_ms"], [*ages.values()]]
        for entry in entries:
            numbers += [entry["mean"] + q for q in entry["quantiles"]]
        assert np.abs(np.subtract.outer(numbers, private)).min() > 1e-6
        new = rows[-10:].replace({"condition": {"vep/OD": "vep/RE", "vep/OS": "vep/LE"}})
        _, later, _ = held(new, [], saved=read_norms(file)["norms"], **known)
        assert later["upper"].tolist() == pytest.approx(each["upper"][-15:].tolist(), abs=within_ms)


def test_the_first_format_still_opens():
    """It is of 15 people with latencies of 100 ± 5 ms."""
    assert not with_file(STORED).warnings
    rows = {"subject": ["new"], "latency_ms": [90.0]}
    _, each, _ = held(rows, [], saved=read_norms(STORED)["norms"])
    assert each[["z", "p"]].iloc[0].tolist() == pytest.approx([-2, 0.0733], abs=1e-4)


def test_a_later_study_must_have_the_protocol(tmp_path):
    write_norms(file := tmp_path / "norms.json", [], protocol(planned().study, ["measures"]))
    assert not with_file(file, {"bootstrap": 50}).warnings
    assert "marker_delay_ms" in with_file(file, marker_delay_ms=8).warnings[0]
    (warning,) = with_file(file, cleaning={"epochs": "reject"}).warnings
    assert '`cleaning.epochs` is "reject", but the saved norms had null' in warning
    late = {"vep": STUDY["conditions"]["vep"] | {"where": "onset_s > 9"}}
    assert "`conditions.vep.where`" in with_file(file, conditions=late).warnings[0]
    with pytest.raises(InputError, match=r"highpass_hz` is 1.0, but the saved norms had 0.1"):
        with_file(file, highpass_hz=1)
    with pytest.raises(InputError, match=r"analyses.measures.preset"):
        with_file(file, {"preset": "flash"})
    with pytest.raises(InputError, match=r"conditions.vep.rate_hz"):
        with_file(file, conditions={"vep": {"marker": "flash", "rate_hz": 2}})


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 1', '"version": 2', "later format"),
        ('"n": 15', '"n": 150', "was changed"),
        ("{", "", "holds no saved"),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused(old, new, words, tmp_path):
    (file := tmp_path / "norms.json").write_text(
        STORED.read_text("utf-8").replace(old, new), "utf-8"
    )
    with pytest.raises(InputError, match=words):
        with_file(file)

"""A planted cohort with mixed sides: 24 ms of delay, of which 8 ms are left at the second visit."""

import re

import mne
import numpy as np
import pytest
from running import Ran, make

from evokelet.analyses.peaks.findings import describe
from evokelet.io.storage.results import read_result

SIDES = ["OD", "OS", "OS", "OD", "OS", "OD", "both", "", "", "", "", ""]
DELAY_MS = {"1": 24, "2": 8}


def write_cohort(folder):
    rng, times_ms = np.random.default_rng(0), np.arange(-100, 400.0)
    sheet, people = ["subject,file,visit,eye"], ["subject,visit,group,side,age,edss"]
    for k, side in enumerate(SIDES):
        age, own_ms = 25 + 7 * k % 30, rng.normal(0, 1)
        for visit, delay_ms in DELAY_MS.items():
            group, edss = ("ON", k + int(visit)) if side else ("control", "")
            people.append(f"s{k},{visit},{group},{side},{age},{edss}")
            for eye in ("OD", "OS"):
                p100_ms = 92 + 0.2 * age + own_ms + rng.normal(0, 0.7)
                since_ms = times_ms - p100_ms - delay_ms * (side in (eye, "both"))
                waves = ((-5, -25, 8), (10, 0, 10), (-6, 45, 14))
                uv = sum(a * np.exp(-(((since_ms - ms) / sd) ** 2) / 2) for a, ms, sd in waves)
                uv = uv * rng.normal(1, 0.1) + rng.normal(0, 0.3, uv.size)
                info, file = (
                    mne.create_info(["Oz"], 1000, "eeg"),
                    folder / f"s{k}{visit}{eye}-ave.fif",
                )
                mne.EvokedArray(1e-6 * uv[None], info, -0.1, "vep", 100).save(file, verbose="error")
                sheet.append(f"s{k},{file},{visit},{eye}")
    (folder / "sheet.csv").write_text("\n".join(sheet))
    (folder / "people.csv").write_text("\n".join(people))
    return {
        "recordings": str(folder / "sheet.csv"),
        "people": str(folder / "people.csv"),
        "channels": ["Oz"],
        "conditions": {"vep": {"marker": "vep"}},
        "design": {
            "within": ["visit", "status"],
            "between": ["group"],
            "covariates": ["age"],
            "scores": ["edss"],
            "affected": "side",
        },
        "analyses": {"measures": {}},
    }


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("neuritis")
    return Ran(folder, write_cohort(folder))


def latency(table):
    return table[table["measure"].eq("latency_ms") & table["within"].str.contains("P100")]


def test_the_three_contrasts_give_the_planted_delay_and_its_recovery(ran):
    rows = latency(ran.effects).set_index("contrast")
    planted = {
        "affected − fellow": (16, 6),
        "(1 − 2) × (affected − fellow)": (16, 6),
        "affected − control": (16, 12),
        "(1 − 2) × (affected − control)": (16, 12),
        "fellow − control": (0, 11),
    }
    for contrast, (ms, n) in planted.items():
        assert rows.loc[contrast, "difference"] == pytest.approx(ms, abs=1.5)
        assert rows.loc[contrast, "n"] == n
    assert not rows["effect"].str.contains("eye").any()


def test_no_table_has_a_signed_difference_over_mixed_sides(ran):
    eyes = ran.interocular.query("component == 'P100' and affected in ('OD', 'OS')")
    delays = eyes.groupby("visit")["latency_difference_ms"].mean()
    assert delays.to_dict() == pytest.approx(DELAY_MS, abs=1.5)
    assert not (ran.tests["first"].eq("vep/1/OD") & ran.tests["second"].eq("vep/1/OS")).any()
    counts = latency(ran.summary).query("visit == '1' and status != ''").set_index("status")["n"]
    assert counts.to_dict() == {"affected": 7, "fellow": 6, "control": 5}
    assert latency(ran.associations).set_index("condition").loc["vep/2/affected", "n"] == 7


def test_the_findings_lead_with_affected_against_fellow_eyes(ran):
    first = read_result(ran.folder / "work/tests").rows("first_findings")[0]["text"]
    assert "later in affected eyes than in fellow eyes" in first


def test_editing_the_table_preprocesses_nothing_again(ran):
    path, modules = ran.folder.parents[1] / "people.csv", set()
    path.write_text(path.read_text().replace("s0,1,ON,OD,25,1", "s0,1,ON,OD,26,3"))
    make(ran.config, ran.paths.values(), lambda job: modules.add(job.call.module.split(".")[-1]))
    assert "tests" in modules
    assert modules <= {"tests", "tables", "quality"}


def test_rank_tests_between_groups_say_that_they_are_not_adjusted(ran):
    rows = ran.tests.dropna(subset="p").query("test == 'mann-whitney'")
    assert len(rows)
    assert rows["note"].str.contains("not adjusted for age").all()


def test_mixed_sides_that_are_not_declared_are_told_unsigned(ran):
    rows = ran.interocular.query("visit == '1' and affected in ('OD', 'OS')")
    delays = rows["latency_difference_ms"] * np.where(rows["eye"] == "OD", 1, -1)
    rows = rows.assign(condition="OD", against="OS", latency_difference_ms=delays)
    (text,) = describe({"interocular": rows.drop(columns=["status", "affected"])})
    assert re.search(
        r": 2[345]\.\d ± \S+ ms apart, unsigned, and later in OD in 3 and in OS in 3", text
    )

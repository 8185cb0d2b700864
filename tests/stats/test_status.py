"""Designs with affected eyes, from a sheet to the rows of `effects`."""

import numpy as np
import pandas as pd
import pytest

from evokelet.core.people import status_of
from evokelet.pipeline.loading import load_project
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics
from evokelet.stats.status import Eyes
from evokelet.stats.study_wide import Tested as Study
from evokelet.study.factors import design_of

SIDES = dict(zip("abcdefghij", ["OD", "OS", "OS", "OD", "OS", "", "", "", "", ""], strict=True))
PLANTED = {"affected − fellow": 20, "affected − control": 20, "fellow − control": 0}
VEP = {"marker": "1"}


def effects(folder, conditions, eyes, design, **more):
    """Affected eyes are 20 ms late. Each file is of one of `eyes`."""
    rows = ["subject,file,eye,status,side"]
    for name, side in SIDES.items():
        for eye in eyes:
            (file := folder / f"{name}{len(rows)}.edf").touch()
            rows.append(f"{name},{file},{eye},{status_of(side, eye)},{side}")
    (folder / "sheet.csv").write_text("\n".join(rows))
    study = {"recordings": str(folder / "sheet.csv"), "channels": ["Oz"], "design": design}
    study |= {"conditions": conditions, "analyses": {"measures": {}}, **more}
    plan, rng = load_project({"studies": {"s": study}}, "c").plans["s"], np.random.default_rng(0)
    values = []
    for who in plan.subjects.values():
        for cell in (*who.conditions, *who.differences):
            status = plan.within.get("status", {}).get(cell)
            status = status or status_of(SIDES[who.name], plan.within["eye"][cell])
            values.append((who.name, cell, 20 * (status == "affected") + rng.normal(100, 0.3)))
    table = pd.DataFrame(values, columns=["subject", "condition", "latency_ms"])
    tested = Study(design_of(plan))
    tested.add(Statistics([Measure(table, "latency_ms", ("condition",), "peaks")], []))
    return pd.DataFrame(tested.effects)


@pytest.mark.parametrize(
    ("conditions", "eyes", "design", "more", "models"),
    [
        ({"vep": VEP}, ["RE", "LE", "OU"], {"affected": "side"}, {}, 1),
        ({"vep": VEP}, ["OD", "OS"], {"within": ["status"]}, {}, 1),
        (
            {k: {"marker": k, "factors": {"eye": k}} for k in ("right", "left")},
            [""],
            {"within": ["eye"], "affected": "side"},
            {},
            1,
        ),
        (
            {"large": VEP, "small": {"marker": "2"}},
            ["OD", "OS"],
            {"affected": "side"},
            {"differences": {"size": ["large", "small"]}},
            3,
        ),
    ],
    ids=["with both eyes open", "status in the sheet", "a condition an eye", "two conditions"],
)
def test_each_model_has_the_three_contrasts(tmp_path, conditions, eyes, design, more, models):
    rows = effects(tmp_path, conditions, eyes, design, **more)
    assert not rows.duplicated(["within", "effect"]).any()
    for contrast, ms in PLANTED.items():
        found = rows["difference"][rows["contrast"] == contrast].tolist()
        assert found == pytest.approx([ms] * models, abs=0.7)


def test_conditions_with_no_factors_each_have_a_model_of_the_files_factors(tmp_path):
    conditions = {"large": VEP, "small": {"marker": "2"}}
    rows = effects(tmp_path, conditions, ["OD", "OS"], {"within": ["eye"]})
    assert rows.dropna(subset="p")["within"].tolist() == ["condition=large", "condition=small"]


def test_a_fellow_eye_does_not_stand_for_both_where_the_affected_one_has_no_latency():
    cells = {"vep/OD": "OD", "vep/OS": "OS"}
    sides = {"patient": "OD", "control": ""}
    design = Design({}, (), {}, {"eye": cells}, dict.fromkeys(cells, "vep"), affected=sides)
    rows = [(who, cell, ms) for who in sides for cell, ms in zip(cells, (np.nan, 100), strict=True)]
    table = pd.DataFrame(rows, columns=["subject", "condition", "latency_ms"])
    pooled, _ = Eyes(design).pooled(Measure(table, "latency_ms", ("condition",)))
    np.testing.assert_array_equal(pooled.values_for(np.arange(2))[0], [np.nan, 100])

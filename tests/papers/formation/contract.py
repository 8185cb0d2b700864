"""Each SSVEP is a sum of VEPs with no delay, so the paper's tables have a near-perfect fit."""

import pytest
from papers.synthesis import contract as synthesis

STUDY, SILENT = synthesis.STUDY, synthesis.SILENT
# The tolerances of `synthesis`, and one step of the tables' rounding.
TOLERANCES = {
    "formation_table1": {"cyclic_8hz": 0.035, "cyclic_14hz": 0.035},
    "formation_table2": {"max_r_8hz": 0.02, "max_r_14hz": 0.02},
}
MISFIT = {"analyses": {"formation": {}}}, "formation"


def fits(ran, hz):
    rows = ran.formation_table1.query("weights == 'equal' and source == 'exact'")
    return rows[f"cyclic_{hz}hz"].str.split(" ± ").str[0].astype(float)


def planted(ran):
    assert ran.formation_table1["source"].tolist() == ["published", "truncated", "exact"] * 2
    for hz in (8, 14):
        assert fits(ran, hz).item() > 0.97
        own = ran.correlation.query(f"condition == 'f{hz}'")["max_r"]
        (text,) = ran.formation_table2.query("source == 'this run'")[f"max_r_{hz}hz"]
        shown = [float(number) for number in text.split(" ± ")]
        assert shown == pytest.approx([own.mean(), own.sem()], abs=0.0051)


def silent(ran):
    """Averaged noise is periodic too, and so fits in part: but far less than a response."""
    assert max(fits(ran, hz).mean() for hz in (8, 14)) < 0.5

"""Each SSVEP is a sum of VEPs with no delay, so the paper's tables have a near-perfect fit."""

import pytest
from papers.synthesis import contract as synthesis

STUDY, SILENT = synthesis.STUDY, synthesis.SILENT
# The tolerances of `synthesis`, and one step of the tables' rounding.
TOLERANCES = {
    "formation_table1": {"cyclic_8hz": 0.035, "cyclic_14hz": 0.035},
    "formation_table2": {"max_r_8hz": 0.02, "max_r_14hz": 0.02},
}
FULLER = {"simulate": {"subjects": 2}, "resample_hz": 250, "analyses": {"chains": {}}}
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
    """A sum of noise fits noise in part. But then another's VEP does as well as one's own."""
    rows = ran.regression.query("weights == 'equal' and timing == 'exact' and fill == 'cyclic'")
    for hz in (8, 14):
        other = rows.query(f"template == 'other' and condition == 'f{hz}'")["adj_r2"]
        assert fits(ran, hz).mean() == pytest.approx(other.mean(), abs=3 * 2**0.5 * other.sem())

"""The mixed model against stored results of R's lmerTest, which lmertest/fit.R made."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from nulls import designs
from scipy import stats

from evokelet.stats.mixed import mixed

STORED = Path(__file__).with_name("lmertest")
VALUES, RESULTS = (pd.read_csv(STORED / name) for name in ("values.csv", "results.csv"))


def fitted(study):
    """Return the model and its values, and lmerTest's rows by our names of the effects."""
    long = VALUES[VALUES["study"] == study]
    within = {f: [str(k) for k in sorted(set(long[f]))] for f in ("visit", "eye")}
    wide = long.pivot_table("y", ["group", "subject"], ["visit", "eye"])
    m = designs.model(within, wide.groupby("group").size().tolist())
    theirs = RESULTS[RESULTS["study"] == study]
    return m, wide.to_numpy(), theirs.set_index(theirs["effect"].str.replace(":", " × "))


@pytest.mark.parametrize("study", ["two visits", "two eyes", "two groups", "dropouts"])
def test_with_two_levels_of_each_factor_p_pooled_is_kenward_and_rogers(study):
    m, x, theirs = fitted(study)
    ours = designs.rows(m, x).loc[[effect.name for effect in m.effects]]
    assert set(ours["method"]) == {"mixed model"}
    assert ours["p_pooled"].to_dict() == pytest.approx(theirs["p"].to_dict(), rel=1e-4)
    for effect, ratio in mixed(m, x, m.groups).items():
        assert ratio[:3] == pytest.approx(theirs.loc[effect.name, ["f", "df1", "df2"]], rel=1e-5)


def test_with_more_levels_the_test_before_epsilon_is_close_to_theirs():
    """Kenward and Roger also rescale an F of several contrasts, and match df2 to that."""
    m, x, theirs = fitted("four visits")
    assert np.isnan(x).any()
    for effect, ratio in mixed(m, x, m.groups).items():
        row = theirs.loc[effect.name]
        assert ratio[:3] == pytest.approx(row[["f", "df1", "df2"]], rel=1e-3)
        assert stats.f.sf(*ratio[:3]) == pytest.approx(row["p"], rel=1e-2)

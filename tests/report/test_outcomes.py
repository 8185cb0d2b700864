"""What the findings quote of a study's tests, and what they say of the rest."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from nulls import studies
from scipy import stats
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.proportion import proportion_confint

from evokelet.core.errors import InputError
from evokelet.pipeline.catalog import TABLES
from evokelet.report.figures.cell_means import _wilson
from evokelet.report.text.outcomes import findings
from evokelet.report.text.results import _Scale, capital
from evokelet.stats import study_wide
from evokelet.stats.contrasts import Measure
from evokelet.stats.families import Statistics
from evokelet.stats.settings import UNMATCHED
from evokelet.study.settings import Primary

EYES = {"eye": ["OD", "OS"]}
LATENCY = Primary(channel="oz", component="P100", measures=("latency_ms",))
P100 = {"P100": studies.WAVES["P100"]}


def table(made, delay_ms=0.0, channels=("Oz",), waves=P100, **kind):
    """Return peaks whose latency is longer in the patients' last cell."""
    peaks = studies.peaks(np.random.default_rng(1), made, channels=channels, waves=waves, **kind)
    is_late = peaks["subject"].map(made.groups).eq(list(made.groups.values())[-1])
    peaks.loc[is_late & (peaks["condition"] == list(made.bases)[-1]), "latency_ms"] += delay_ms
    return peaks


def run(made, peaks, primary=None, **changes):
    return studies.statistics_of({"peaks": peaks}, made, primary, **changes)


def numbers(x):
    return [f"{value:.1f}".replace("-", "−") for value in x]


def test_an_interaction_is_said_as_each_groups_difference_with_its_interval():
    made = studies.design(EYES, (6, 6))
    peaks = table(made, 21)
    (text,) = run(made, peaks)[2].first
    od, os = peaks["latency_ms"].to_numpy().reshape(12, 2)[6:].T
    size, low, high, late, early = numbers(
        [np.mean(os - od), *stats.ttest_rel(os, od).confidence_interval(), os.mean(), od.mean()]
    )
    assert text.startswith(
        f"P100 latency at Oz: in the patient group it was {size} ms later for OS than for OD "
        f"(95% CI {low} to {high}; {late} ms against {early} ms; n = 6); in the control group"
    )


def test_a_lab_s_own_duration_keeps_its_name_and_is_not_later():
    row = {"table": "custom_x", "measure": "rt_ms"}
    assert capital("rt_ms at Oz") == "rt_ms at Oz" and capital("total power") == "Total power"
    assert _Scale.of(row, []).direction(1) == "higher"
    assert _Scale.of(row | {"measure": "latency_ms"}, []).direction(1) == "later"
    assert _Scale.of({"table": "band_power", "measure": "total_db"}, []).amount(2) == "2.0 dB"


def test_a_main_effect_says_what_it_pools_and_gives_welchs_interval():
    made = studies.design(EYES, (10, 6))
    peaks = table(made)
    peaks["latency_ms"] += 30 * peaks["subject"].map(made.groups).eq("patient")
    (text,) = run(made, peaks)[2].first
    x = peaks["latency_ms"].to_numpy().reshape(16, 2).mean(axis=1)
    low, high = numbers(stats.ttest_ind(x[10:], x[:10], equal_var=False).confidence_interval())
    assert text.startswith("P100 latency at Oz, pooled over eye, was ")
    assert f"later in the patient group than in the control group (95% CI {low} to {high};" in text
    assert "n = 6 and 10" in text


@pytest.mark.parametrize("has_waveforms", [False, True])
def test_p_study_is_holms_over_everything_and_a_primary_p_over_its_own(has_waveforms):
    made = studies.design(EYES, (6, 6))
    peaks = table(made, 9, studies.CHANNELS)
    rows = pd.DataFrame(run(made, peaks, LATENCY, has_waveforms=has_waveforms)[1].effects)
    rows = rows.dropna(subset="p")
    everything = (1 + has_waveforms) * multipletests(rows["p"], method="holm")[1]
    assert rows["p_study"].tolist() == pytest.approx(np.minimum(everything, 1))
    own = rows[rows["primary"]]
    assert own[["measure", "channel"]].to_numpy().tolist() == [["latency_ms", "Oz"]] * 3
    assert own["p_adjusted"].tolist() == pytest.approx(multipletests(own["p"], method="holm")[1])


def test_the_primary_outcome_leads_though_it_is_not_significant_and_another_is():
    made = studies.design(EYES, (6, 6))
    planned = replace(LATENCY, measures=("mean_uv",), effect="Group x eye")
    first, rest = run(made, table(made, 21), planned)[2].first
    assert first.startswith("Primary outcome. P100 mean amplitude at Oz: in the")
    assert "95% CI" in first and "not significant" in first and "corrected" not in first
    assert rest.startswith("All other results are exploratory") and "P100 latency" in rest


def test_a_primary_outcome_that_was_not_measured_is_refused():
    made = studies.design(EYES, (3, 3))
    with pytest.raises(InputError, match="Did you mean 'Oz'"):
        run(made, table(made), replace(LATENCY, channel="Ozz"))


def test_a_finding_carries_its_tests_note():
    made = studies.design(EYES, (8, 8))
    _, _, said = run(made, table(made, 21, absent=0.1), LATENCY)
    assert "no P100 in" in said.first[0] and "Nobody lacked" not in said.first[0]
    assert "Nobody lacked this peak." in run(made, table(made, 21), LATENCY)[2].first[0]
    assert f"Note: {said.quoted[0].row['note']}." in said.first[0]


def test_a_share_of_people_has_an_interval_within_0_and_100_percent():
    made = studies.design({"rate": ["a", "b", "c"]}, (5,))
    peaks = table(made).assign(present=[True, True, True] + [True, False, False] * 3 + [False] * 3)
    (text, *_) = run(made, peaks, replace(LATENCY, measures=("present",)))[2].first
    assert "80% for rate a (95% CI 24 to 100), 20% for rate b (95% CI 0 to 76)" in text
    counts = np.array([5, 5, 8])
    expected = proportion_confint([4, 1, 8], counts, method="wilson")
    assert _wilson(np.array([0.8, 0.2, 1]), counts) == pytest.approx(np.array(expected))


def test_latencies_that_a_whole_group_lacks_are_named_in_one_finding():
    made = studies.design(EYES, (6, 6))
    peaks = table(made)
    peaks["present"] = peaks["subject"].map(made.groups).eq("control")
    (text,) = (text for text in run(made, peaks)[2].last if "latency" in text)
    assert text.startswith("Not tested, since some group or cell has nobody with that peak: P100")


@pytest.mark.parametrize("sizes", [(6, 5), (4, 4)])
def test_a_response_in_all_of_one_group_and_none_of_the_other_has_fishers_p(sizes):
    made = studies.design({}, sizes)
    peaks = table(made)
    peaks["present"] = peaks["subject"].map(made.groups).eq("control")
    _, _, said = run(made, peaks, replace(LATENCY, measures=("latency_ms", "present")))
    (rate,) = said.quoted
    assert rate.row["p"] == pytest.approx(stats.fisher_exact(np.diag(sizes)).pvalue)
    assert "could not be tested, since some group or cell has nobody with" in said.first[0]
    assert "100 percentage points higher" in said.first[1] and "Fisher" in said.first[1]


def test_with_no_effect_nothing_is_quoted_and_the_rest_is_exploratory():
    made = studies.design(studies.VISIT_EYE, (8, 8))
    _, tested, said = run(made, table(made, 0, studies.CHANNELS, studies.WAVES))
    assert any(row.get("p_adjusted", 1) < 0.05 for row in tested.effects)
    assert not said.first
    assert "does not show that there is none" in said.last[0] and "exploratory" in said.last[0]


def test_twelve_conditions_in_eight_people_get_an_overall_test():
    made = studies.design({"rate": [f"f{k}" for k in range(12)]}, (8,), is_declared=False)
    peaks = table(made)
    peaks["latency_ms"] += np.tile(np.arange(12) * 2, 8)
    _, tested, said = run(made, peaks)
    assert said.first[0].startswith("P100 latency at Oz ranged over the 12 conditions from")
    chi2 = stats.friedmanchisquare(*peaks["latency_ms"].to_numpy().reshape(8, 12).T).statistic
    assert f"Friedman test, χ²(11) = {chi2:.1f}, " in said.first[0]
    assert "too small for any of the 66 tests" in said.first[0]
    pairs = [row for row in tested.tests if row["family"] == "peak latency_ms: between conditions"]
    assert all("n is too small" in row["note"] and "p_study" not in row for row in pairs)


@pytest.mark.parametrize(
    ("within", "sizes", "kind"), [(EYES, (7,), "conditions"), ({}, (4, 4), "groups")]
)
def test_tests_that_cannot_pass_are_no_null_result(within, sizes, kind):
    made = studies.design(within, sizes, is_declared=False)
    _, _, said = run(made, table(made, 50, studies.CHANNELS))
    (text,) = (*said.first, *said.last)
    assert text.startswith(f"Too few subjects to tell by rank tests whether the {kind} differ:")


def test_a_sheets_groups_are_tested_and_summarised_apart_with_no_design():
    made = studies.design({}, (10, 10), is_declared=False)
    summary, _, said = run(made, peaks := table(made, 30))
    assert "later in the patient group than in the control group" in said.first[0]
    rows = [row for row in summary if row["measure"] == "latency_ms"]
    assert [row["pooled_over"] for row in rows] == ["group", "", ""]
    assert rows[2]["within"] == "component=P100, group=patient"
    assert rows[2]["mean"] == pytest.approx(peaks["latency_ms"][10:].mean())


def test_a_rank_test_between_groups_passes_only_if_welchs_does():
    made = studies.design({}, (24, 8), is_declared=False)
    x = np.r_[np.linspace(99, 101, 24), 102, 102, 103, 103, 104, 104, 105, 160]
    _, tested, said = run(made, table(made).assign(latency_ms=x))
    row = next(row for row in tested.tests if row["measure"] == "latency_ms")
    assert row["p"] < 1e-6 and not said.first
    assert row["p_unpooled"] == pytest.approx(stats.ttest_ind(x[:24], x[24:], equal_var=False)[1])


def test_on_a_dense_cap_an_effect_is_told_at_oz():
    made = studies.design({}, (8, 8))
    peaks = table(made, 30, ("Fz", "Oz", *(f"E{k}" for k in range(10))))
    peaks.loc[peaks["channel"] == "Fz", "latency_ms"] -= np.repeat([0, 200], 8)
    assert run(made, peaks)[2].first[0].startswith("P100 latency at Oz was")


def test_what_unequal_noise_alone_would_give_is_quoted_only_if_planned():
    made = studies.design({}, (10, 10))
    peaks = table(made, 30)
    values = peaks["latency_ms"].to_numpy()
    measure = Measure(
        peaks, "latency_ms", ("channel",), "peaks", lambda at: (values[at], UNMATCHED)
    )
    for is_planned in (False, True):
        (tested := study_wide.Tested(made)).add(Statistics([measure], []))
        tested.correct(lambda _, answer=is_planned: answer)
        assert tested.effects[0]["p"] < 1e-4
        assert len(findings(tested, TABLES, is_planned).quoted) == is_planned


@pytest.mark.parametrize("is_declared", [True, False])
def test_few_studies_with_no_effect_headline_one(is_declared):
    made = studies.design(studies.VISIT_EYE, (10, 10), is_declared)
    found = studies.headlines(made, 30, 0, channels=("Oz",), waves=P100)
    assert found[["primary", "no primary"]].sum().max() <= stats.binom.ppf(0.99, 30, 0.05)

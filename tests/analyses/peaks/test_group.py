import pandas as pd
import pytest

from evokelet.analyses.peaks.findings import describe
from evokelet.analyses.peaks.statistics import summarize
from evokelet.report.text.findings import showing
from evokelet.stats.design import Design


def test_a_peak_that_noise_could_give_is_absent_and_an_untested_one_is_kept():
    one = pd.DataFrame(
        {
            "subject": list("abcdefgh"),
            "latency_ms": [100.0] * 6 + [130, 130],
            "p_peak": [0.001] * 5 + [None, 0.05, 0.6],
        }
    ).assign(channel="Oz", condition="one", component="P100", amplitude_uv=5.0)
    one = one.assign(mean_uv=2.0, area_latency_ms=100.0, present=~(one["p_peak"] >= 0.05))
    tables = {"peaks": pd.concat([one, one.assign(condition="two", p_peak=0.001, present=True)])}
    found = summarize(tables, Design({}, []))
    summary, test = next(found.measures[0].summary()), found.tests[0]
    assert (summary["mean"], summary["n"], summary["absent"]) == (100, 6, 2)
    assert test["note"].endswith("no P100 in 2 of 8, in one average or more")
    first, second = describe(tables)
    assert "P100 at 100 ± 0 ms, 5.0 ± 0.0 µV (not above the noise in 2 of 8)" in first
    assert "Untested" in first and "1 of 6 peaks" in first
    assert "absent" not in second and "Untested" not in second
    assert "noise could give" in first and "holds none" not in first
    assert "no P100" in next(describe({"peaks": one[-1:]}))


def test_a_window_with_no_peak_is_not_called_a_lack_of_response():
    one = pd.DataFrame({"subject": list("abcdef"), "latency_ms": [140.0] * 4 + [None] * 2})
    one = one.assign(channel="Oz", condition="one", component="N170", amplitude_uv=-0.01)
    one = one.assign(mean_uv=2.0, p_peak=float("nan"), present=one["latency_ms"].notna())
    tables = {"peaks": pd.concat([one, one.assign(condition="two")])}
    assert "ms, 0.0 ± 0.0 µV (not in its window in 2 of 6)" in next(describe(tables))
    notes = {row["family"]: row["note"] for row in summarize(tables, Design({}, [])).tests}
    for measure in ("latency_ms", "present"):
        assert "no N170 within its window in 2 of 6" in notes[f"peak {measure}: between conditions"]


@pytest.mark.parametrize(("sign", "eye"), [(1, "OD"), (-1, "OS")])
def test_the_later_eye_is_named(sign, eye):
    rows = pd.DataFrame({"subject": list("abc"), "latency_difference_ms": [18.0, 20, 22]})
    rows = rows.assign(channel="Oz", component="P100", condition="OD", against="OS")
    rows["latency_difference_ms"] *= sign
    (text,) = describe({"interocular": rows.assign(peak_to_peak_ratio=0.5)})
    assert f"20.0 ± 2.0 ms later in {eye} " in text


def test_findings_show_the_primary_outcomes_channel():
    peaks = pd.DataFrame({"channel": ["Oz", "PO8"], "latency_ms": [150.0, 170.0]}).assign(
        subject="a",
        condition="faces",
        component="N170",
        amplitude_uv=-5.0,
        present=True,
        p_peak=0.01,
    )
    (text,) = describe(showing({"peaks": peaks}, "po8"))
    assert text.startswith("Peaks of faces at PO8: N170 at 170 ms")

import pandas as pd

from evokelet.analyses.measures.findings import findings
from evokelet.analyses.measures.statistics import statistics
from evokelet.publish.findings import showing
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
    found = statistics(tables, Design({}, []))
    summary, test = next(found.measures[0].summary()), found.tests[0]
    assert (summary["mean"], summary["n"], summary["absent"]) == (100, 6, 2)
    assert test["note"].endswith("no P100 in 2 of 8, in one average or more")
    first, second = findings(tables)
    assert "P100 at 100 ± 0 ms, 5.0 ± 0.0 µV (not above the noise in 2 of 8)" in first
    assert "Untested" in first and "1 of 6 peaks" in first
    assert "absent" not in second and "Untested" not in second
    assert "noise could give" in first and "holds no peak" not in first
    assert "no P100" in next(findings({"peaks": one[-1:]}))


def test_findings_show_the_primary_outcomes_channel():
    peaks = pd.DataFrame({"channel": ["Oz", "PO8"], "latency_ms": [150.0, 170.0]}).assign(
        subject="a",
        condition="faces",
        component="N170",
        amplitude_uv=-5.0,
        present=True,
        p_peak=0.01,
    )
    (text,) = findings(showing({"peaks": peaks}, "po8"))
    assert text.startswith("Peaks of faces at PO8: N170 at 170 ms")

"""A clinic's wide exports, from `init` to each person's page."""

import re

import numpy as np
import pandas as pd
import pytest
from browser import chromium
from driving import evokelet, table

MS = np.arange(151.0)
DELAYS = {("ann", 1): 0, ("ann", 2): 8, ("bob", 1): 0}
"""Of the left eye, in ms, by person and visit."""


def perg(delay_ms):
    waves = ((-1, 30, 4), (4, 52, 6), (-3, 100, 14))
    return sum(uv * np.exp(-0.5 * ((MS - delay_ms - ms) / sd) ** 2) for uv, ms, sd in waves)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("clinic") / "lab", np.random.default_rng(0)
    (folder / "raw").mkdir(parents=True)
    for (who, visit), delay_ms in DELAYS.items():
        traces = {
            f"{eye}_{k}": perg(delay_ms * (eye == "LE")) + rng.normal(0, 0.02, MS.size)
            for k in ((1, 2) if who == "ann" else (1,))
            for eye in ("RE", "LE")
        }
        file = folder / f"raw/{who}_visit{visit}.csv"
        pd.DataFrame({"time_ms": MS} | traces).to_csv(file, index=False)
    evokelet(folder, "init", ".", "raw", "--unit", "uV")
    evokelet(folder, "run", "--cores", "1")
    return folder


def test_the_draft_measures_each_eye_and_tests_its_replicates(lab):
    p50 = table(lab, "lab", "peaks").query("component == 'P50'")
    assert p50["latency_ms"].tolist() == pytest.approx([52, 52, 52, 60, 52, 52], abs=0.7)
    assert p50["peak_to_peak_uv"].tolist() == pytest.approx([5] * 6, abs=0.15)
    assert (p50["p_peak"] < 0.05).tolist() == [True] * 4 + [False] * 2
    assert p50["p_peak"].isna().tolist() == [False] * 4 + [True] * 2
    assert table(lab, "lab", "quality")["warning"].isna().all()


def test_the_report_links_each_page_and_passes_no_check_that_was_not_made(lab):
    report = (lab / "results/lab/report.html").read_text("utf-8")
    assert re.findall(r'href="people/(\w+)\.html"', report) == ["ann", "bob"]
    grid = report.partition('id="grid"')[2].partition("</table>")[0]
    checks, cells = re.findall("<span>(.*?)</span>", grid), re.findall(">([✓–])</td>", grid)
    assert [name for name, x in zip(checks, cells, strict=False) if x == "✓"] == [
        "sampling rate",
        "flat",
    ]


def test_a_page_has_one_persons_change_by_eye_on_one_sheet(lab):
    page = lab / "results/lab/people/ann.html"
    text = page.read_text("utf-8")
    assert "bob" not in text
    assert "no diagnosis" in text
    changes = re.findall(r"P50 latency \(ms\).*<td>(.*?)</td></tr>", text)
    assert [float(x.replace("−", "-")) for x in changes] == pytest.approx([0, 8, 8], abs=0.8)
    with chromium() as browser:
        (tab := browser.new_page()).goto(page.as_uri())
        assert len(re.findall(rb"/Type\s*/Page\b", tab.pdf(format="Letter"))) == 1

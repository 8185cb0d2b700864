"""A small lab's report, used in a browser. What it shows is held against the files beside it."""

import csv
import html
import re

import mne
import numpy as np
import pytest
from browser import PHONE, Reader, chromium
from lab import write_recording
from reporting import report, written_again
from running import F8, VEP, Ran

from evokelet.papers.claims.published import claims
from evokelet.report.pages import pages
from evokelet.report.versions.versions import Version

MARKUP = '</script><img src=x onerror=alert(1)>"$$x$$<!--'
SUBJECTS = ["007", "=NA", MARKUP]
P100_MS = [100, 120, 108]
FLASH, DERIVED = "<i>flash", "<u>back"


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    with (folder / "sheet.tsv").open("w", encoding="utf-8", newline="") as file:
        sheet = csv.writer(file, delimiter="\t")
        sheet.writerow(["subject", "file", "group"])
        for k, group in enumerate(["<b>", "<b>", "control"]):
            write_recording(folder / f"{k}.edf", k, P100_MS[k])
            sheet.writerow([SUBJECTS[k], folder / f"{k}.edf", group])
    study = {
        "recordings": str(folder / "sheet.tsv"),
        "channels": ["O1", "Oz"],
        "derived": {DERIVED: ["O1", "Oz"]},
        "conditions": {FLASH: VEP, "f8": F8},
        "notch_hz": 50,
        "averaging": {"before_s": 0.1},
        "exclude": [{"subject": "=NA", "condition": "f8", "reason": "<b>dozed</b>"}],
        "analyses": {"measures": {"bootstrap": 20}},
    }
    return Ran(folder, study)


@pytest.fixture(scope="module")
def page(ran):
    return report(ran)


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def reader(browser, page):
    yield (reader := Reader(browser, page))
    reader.tab.close()
    assert reader.faults == []


def stored(page, name, condition):
    """Return the times in ms and the µV at Oz, as MNE reads them."""
    evoked = mne.read_evokeds(page.parent / f"averages/{name}-ave.fif", condition, verbose="error")
    return 1000 * evoked.times, evoked.get_data("Oz", units="uV")[0]


def test_another_subject_gives_another_trace_with_the_stored_values(reader, page, ran):
    pictures = []
    for name in SUBJECTS:
        reader.choose(who=name)
        pictures.append(reader.tab.locator("#wave").screenshot())
    assert len(set(pictures)) == 3
    for stem, name in zip(ran.plan.subjects, SUBJECTS, strict=True):
        reader.choose(who=name)
        for ms in (-60, 100, 120):
            at, (uv,) = reader.read("wave", ms)
            assert at == ms
            assert uv == pytest.approx(np.interp(at, *stored(page, stem, FLASH)), abs=0.01)


def test_means_and_spectra_are_those_of_the_stored_averages(reader, page):
    at, (uv,) = reader.read("wave", 104)
    assert uv == pytest.approx(np.interp(at, *stored(page, "grand/all", FLASH)), abs=0.01)
    reader.choose(condition="f8")
    _, x = stored(page, "grand/all", "f8")
    for hz in (8, 16, 21.5):
        wanted = 2 * abs(np.fft.rfft(x)[round(2 * hz)]) / x.size
        assert reader.read("spectrum", hz) == (hz, [pytest.approx(wanted, abs=0.002)])
    assert reader.cells("#readout")[0][0].endswith("2 subjects")
    reader.choose(who="=NA")
    assert reader.cells("#readout")[0][1] == "no such average"


def test_traces_overlay_and_stay_and_lose_their_baseline(reader, page):
    reader.choose(who="007")
    reader.tab.get_by_text("Keep this trace").click()
    reader.choose(who="=NA")
    _, (late, early) = reader.read("wave", 100)
    assert early > 7 > 0 > late  # the planted P100 of one meets the other's N75
    reader.tab.get_by_label("Remove").click()
    reader.choose(who="Mean of all, pooled over group", overlay="all groups")
    assert [row[0] for row in reader.cells("#readout")] == [
        f"Mean of group <b> · Oz · {FLASH} 2 subjects",
        f"Mean of group control · Oz · {FLASH} 1 subject",
    ]
    reader.tab.get_by_label("Subtract baseline").check()
    reader.choose(who="007", overlay="nothing")
    ms, x = stored(page, "007", FLASH)
    wanted = np.interp(100, ms, x) - x[ms < -1].mean()
    assert reader.read("wave", 100) == (100, [pytest.approx(wanted, abs=0.01)])


def test_a_zoom_outlasts_a_change_of_subject_until_it_is_reset(reader):
    def pixels_per_ms():
        return (reader.place("wave", 200)[0] - reader.place("wave", 100)[0]) / 100

    whole, mouse = pixels_per_ms(), reader.tab.mouse
    (left, y), (right, _) = reader.place("wave", 50), reader.place("wave", 270)
    mouse.move(left, y - 60)
    mouse.down()
    mouse.move(right, y + 60, steps=3)
    mouse.up()
    reader.choose(who="007")
    assert pixels_per_ms() == pytest.approx(5 * whole, rel=0.1)
    reader.tab.locator("#wave").get_by_title("Reset").click()
    reader.wait()
    assert pixels_per_ms() == pytest.approx(whole, rel=0.05)


def test_a_table_sorts_and_filters_all_its_rows(reader, ran):
    table, peaks = reader.open_table("peaks"), ran.peaks
    assert len(peaks) > 25  # more than the plain page has

    def column(name):
        return [row[list(peaks).index(name)] for row in reader.cells("#table-peaks")]

    assert column("subject") == peaks["subject"].tolist()
    for way in (1, -1):
        table.get_by_role("button", name=re.compile("^amplitude_uv")).click()
        wanted = sorted(peaks["amplitude_uv"])[::way]
        assert list(map(float, column("amplitude_uv"))) == pytest.approx(wanted, rel=1e-3)
    table.get_by_label("Filter latency_ms", exact=True).fill(">= 114")
    table.get_by_label("Filter channel").fill("=Oz")
    assert len(column("subject")) == len(peaks.query("latency_ms >= 114 and channel == 'Oz'")) == 4
    table.get_by_label("Search the table").fill("p100")
    assert column("subject") == ["=NA"]


def test_the_grid_leads_to_a_warning_and_to_a_subject(reader):
    checks = reader.tab.locator("#grid thead th").all_inner_texts()
    rows = {row[0]: dict(zip(checks, row, strict=True)) for row in reader.cells("#grid")}
    assert [rows[name]["excluded"] for name in SUBJECTS] == ["", "1", ""]
    assert [rows[name]["flat"] for name in SUBJECTS] == ["✓"] * 3
    assert rows["=NA"]["epochs used"] == "40"
    reader.tab.locator("#grid [data-check=excluded]").click()
    reader.tab.locator("#table-quality th button").first.wait_for()
    assert [row[7] for row in reader.cells("#table-quality")] == ["Excluded: <b>dozed</b>"]
    reader.tab.locator("#grid").get_by_text(MARKUP).click()
    reader.wait()
    assert reader.cells("#readout")[0][0].startswith(MARKUP)


def test_markup_stays_text_and_all_fits_a_phone(browser, page):
    reader = Reader(browser, page, PHONE)
    reader.choose(who=MARKUP, channel=DERIVED)
    assert reader.cells("#readout")[0][0] == f"{MARKUP} · {DERIVED} · {FLASH} 40 epochs"
    for one in (reader, Reader(browser, page.parents[1] / "index.html", PHONE)):
        assert one.look_over() == []
        assert not one.tab.locator("main :is(img:not([src^='data:']), b, i, u)").count()


def test_without_scripts_the_page_reads_the_same(browser, reader, page):
    plain = Reader(browser, page, has_scripts=False)
    assert plain.tab.get_by_text("The explorer needs scripts").is_visible()
    assert not plain.tab.locator("#explorer-body").is_visible()
    assert plain.tab.get_by_text(f"Peaks of {FLASH} at Oz").is_visible()
    reader.open_table("peaks")
    assert plain.cells("#table-peaks") == reader.cells("#table-peaks")[:25]


def test_a_page_with_too_little_room_says_what_it_left_out(browser, ran, page, monkeypatch):
    monkeypatch.setattr(pages, "PAGE_BYTES", 0)
    monkeypatch.setattr(pages, "LEAST_DATA_BYTES", 8000)
    small = written_again(ran, page.with_name("small.html"))
    reader = Reader(browser, small)
    note = reader.tab.locator("#explorer-note").inner_text()
    assert "125 samples a second, and lose what lies above 50 Hz; it has 1 of the 3 ch" in note
    reader.choose(who="007", condition="f8")
    _, x = stored(page, "007", "f8")
    wanted = 2 * abs(np.fft.rfft(x)[16]) / x.size
    assert reader.read("spectrum", 8) == (8, [pytest.approx(wanted, abs=0.015)])
    notice = reader.open_table("quality").locator(".notice").inner_text()
    assert f"25 of the {len(ran.quality)} rows: the first, warnings first" in notice
    assert reader.cells("#table-quality")[0][7].startswith("Excluded")
    assert reader.faults == []


def test_the_methods_say_what_was_done(page, ran):
    text = html.unescape(page.read_text("utf-8").partition('id="methods"')[2].partition("<h2")[0])
    steady = ran.epochs.query("condition == 'f8'")["used"].iloc[0]
    for words in (
        "EEG of 3 subjects was analysed at a sampling rate of 250 Hz",
        "condition f8 of subject =NA (<b>dozed</b>)",
        "third-order Butterworth filter run forwards and backwards (half amplitude at 0.1 Hz",
        "at 50 and 100 Hz by second-order IIR notch",
        f"from 100 ms before a stimulus to 1000 ms after it ({FLASH})",
        f"40 for {FLASH} and {steady} for f8 (n = 2)",
        "T²circ (Victor and Mast, 1991)",
        "Victor and Mast (1991). A new statistic",
        f"MNE-Python {mne.__version__} (Gramfort et al., 2013)",
        "None was set, so latencies are from the markers",
    ):
        assert words in text
    assert "Holm" not in text  # three subjects allow no test


def test_ready_made_averages_are_not_called_epochs(tmp_path, page):
    file = page.parent / "averages/007-ave.fif"
    (sheet := tmp_path / "sheet.tsv").write_text(f"subject\tfile\na\t{file}\n", encoding="utf-8")
    study = {
        "recordings": str(sheet),
        "channels": ["Oz"],
        "conditions": {"flash": {"marker": FLASH}},
        "analyses": {"measures": {"bootstrap": 20}},
    }
    text = report(Ran(tmp_path, study)).read_text("utf-8").partition('id="methods"')[2]
    assert "The files held averages, so their single epochs were not screened." in text
    assert "too short for a high-pass filter, and had none" in text
    for words in ("An epoch was rejected", "epochs found", "Drift was removed"):
        assert words not in text


def test_claims_come_last_in_a_labs_own_study(ran, page, monkeypatch, tmp_path):
    row = claims()[0] | {"study": "s", "evidence": "own", "verdict": "holds", "observed": ""}
    monkeypatch.setattr(Version, "rows", lambda self, name: [row])
    written_again(ran, tmp_path / "page.html")
    sections = re.findall('<h2 id="(.*?)"', (tmp_path / "page.html").read_text("utf-8"))
    assert [*sections[:2], sections[-1]] == ["findings", "quality", "claims"]


def test_the_summary_is_plain_text_without_tests_that_were_not_made(ran, page):
    (summary,) = ran.result("page").rows("summary")
    assert summary["findings"][0].startswith(f"Peaks of {FLASH} at Oz")
    assert not any("test" in text for text in summary["findings"])
    assert "Excluded: <b>dozed</b>" in set(ran.quality["warning"])
    assert "excluded" not in summary["checks"]

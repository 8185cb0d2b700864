"""What the figures show, read back from them: on planted sources, and on the study of pictures."""

import re

import matplotlib as mpl
import mne
import numpy as np
import planted_cap
import pytest
import yaml
from drawing import figure_inputs, figures
from driving import ROOT
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image
from running import F8, VEP, Ran
from scipy.signal import welch

from evokelet.analyses.peaks.analysis import ANALYSIS
from evokelet.report.figures import traces
from evokelet.report.figures.canvas import STYLE, save

pytestmark = pytest.mark.xdist_group("figures")

TIMES = 2 + 0.6 * np.arange(24)
FLASHES = [("OD", TIMES[::2], "PO8", 12), ("OS", TIMES[1::2], "PO7", 6)]
FLICKERS = [("slow", 18, 26, 7.5, [("O2", 4), ("P3", 2)]), ("fast", 27, 35, 12.5, [("O1", 2)])]
EYES = {eye: {"marker": eye, "epoch_s": 0.5, "factors": {"eye": eye}} for eye in ("OD", "OS")}


def maps_of(drawing):
    """Return each group's maps by its heading."""
    return {
        part.get_suptitle(): [ax for ax in part.axes if ax.images]
        for part in drawing.figure.subfigs
    }


def extreme(ax, sign=1):
    """Return a map's extreme: to the right and to the nose, in head radii, and its value."""
    (image,) = ax.images
    z, (left, right, back, front) = sign * image.get_array(), image.get_extent()
    assert image.origin == "lower"
    assert not (ax.xaxis_inverted() or ax.yaxis_inverted())
    x, y = np.meshgrid(np.linspace(left, right, z.shape[1]), np.linspace(back, front, len(z)))
    k = np.ma.masked_where(np.hypot(x, y) > 1.05, z).argmax()
    return x.flat[k], y.flat[k], sign * z.flat[k]


def line(ax, label):
    return next(line for line in ax.lines if line.get_label() == label).get_data()


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cap")
    return Ran(
        folder,
        planted_cap.cohort(folder, 2, 250, 36, FLASHES, FLICKERS, noise_uv=1),
        {
            "design": {"within": ["eye"]},
            "conditions": EYES,
            "averaging": {"before_s": 0.1},
            "analyses": {"measures": {"bootstrap": 20, "band_hz": [0.3, 100]}},
        },
    )


def test_all_channels_are_tested_left_against_right(ran):
    sides = ran.tests[ran.tests["family"].str.endswith("left against right")]
    assert sides["comparison"].str.contains("PO7.*PO8").any()


@pytest.fixture(scope="module")
def vep(ran):
    return figures(ran)


@pytest.fixture(scope="module")
def steady(ran, tmp_path_factory):
    conditions = {name: {"marker": name, "rate_hz": hz} for name, _, _, hz, _ in FLICKERS}
    study = {"recordings": str(ran.study.recordings), "channels": "all"}
    study |= {"conditions": conditions, "analyses": {"measures": {"harmonics": 3}}}
    ran = Ran(tmp_path_factory.mktemp("steady"), study)
    with mpl.rc_context(STYLE):
        return figures(ran) | {one.name: one for one in traces.draw(figure_inputs(ran))}


def test_a_planted_component_lands_on_its_side_and_conditions_share_a_scale(vep):
    right, left = maps_of(vep["component_maps"])["P100"]
    assert right.get_title().startswith("OD\n100 ms: PO8")
    assert left.get_title().startswith("OS\n100 ms: PO7")
    # PO8 is on the head's equator, 36° round from the back.
    x, y = np.sin(np.radians(36)), -np.cos(np.radians(36))
    assert extreme(right)[:2] == pytest.approx((x, y), abs=0.12)
    assert extreme(left)[:2] == pytest.approx((-x, y), abs=0.12)
    assert (extreme(right)[2], extreme(left)[2]) == pytest.approx((12, 6), rel=0.08)
    assert right.images[0].get_clim() == left.images[0].get_clim()
    assert left.images[0].get_clim() == pytest.approx((-12, 12), rel=0.05)


def test_each_planted_harmonic_lands_on_its_side_and_noise_stays_pale(steady):
    maps = maps_of(steady["harmonic_maps"])
    slow, fast = maps["Harmonic 1"]
    x, y = np.sin(np.radians(18)), -np.cos(np.radians(18))
    assert extreme(slow) == pytest.approx((x, y, 4), abs=0.15)
    assert extreme(fast) == pytest.approx((-x, y, 2), abs=0.15)
    assert fast.images[0].get_clim() == pytest.approx((0, 4), abs=0.15)
    assert extreme(maps["Harmonic 2"][0]) == pytest.approx((-0.42, -0.52, 2), abs=0.15)
    for ax in maps["Harmonic 3"]:
        assert np.ma.median(ax.images[0].get_array()) < 0.3 * ax.images[0].get_clim()[1]


def test_global_field_power_is_the_sd_of_the_planted_field(vep):
    for ax, (_, _, site, uv) in zip(vep["butterflies"].figure.axes, FLASHES, strict=True):
        assert len(ax.collections[0].get_segments()) == 64
        times_ms, power = line(ax, "global field power")
        assert times_ms[power.argmax()] == pytest.approx(100)
        assert power.max() == pytest.approx(uv * planted_cap.field(site).std(), rel=0.06)


def test_a_cap_gets_a_panel_for_each_condition_and_not_for_each_channel(vep):
    assert [ax.get_title() for ax in vep["grand_averages"].figure.axes] == ["Oz"]
    titles = [ax.get_title() for ax in vep["traces_01"].figure.axes]
    assert titles == ["S01, OD", "S01, OS", "S02, OD", "S02, OS"]


def test_every_course_of_a_vep_starts_before_the_stimulus(vep):
    names = ["grand_averages", "butterflies", "traces_01", "traces_replicates_01"]
    axes = [ax for name in names for ax in vep[name].figure.axes]
    for ax in [*axes, *vep["traces_epochs_01"].figure.axes[:2]]:
        assert ax.get_xlim()[0] == pytest.approx(-100)


def test_a_subjects_spectrum_is_welchs(ran, vep):
    raw = mne.io.read_raw_fif(ran.study.recordings.replace("sheet.csv", "2_raw.fif"), verbose=0)
    hz, power = welch(1e6 * raw.get_data("Oz")[0], 250, nperseg=500, noverlap=0)
    shown_hz, db = line(vep["traces_spectra_01"].figure.axes[1], "Oz")
    assert shown_hz == pytest.approx(hz[1:201])
    assert db[2:] == pytest.approx(10 * np.log10(power[3:201]), abs=0.1)


def test_an_epoch_image_has_each_conditions_response_as_a_stripe(vep):
    (image,) = vep["traces_epochs_01"].figure.axes[0].images
    times_ms = np.linspace(*image.get_extent()[:2], image.get_array().shape[1])
    oz = list(planted_cap.positions()).index("Oz")
    for block, (_, _, site, uv) in zip(np.split(image.get_array(), 2), FLASHES, strict=True):
        assert len(np.unique(block, axis=0)) == 12
        assert times_ms[block.mean(axis=0).argmax()] == pytest.approx(100, abs=5)
        assert block.mean(axis=0).max() == pytest.approx(uv * planted_cap.field(site)[oz], abs=0.6)


def test_no_legend_lies_over_a_panel_or_off_the_page(vep, steady):
    drawings = [d for d in (*vep.values(), *steady.values()) if d.figure.legends]
    assert len(drawings) >= 10
    for drawing in drawings:
        figure = drawing.figure
        renderer = FigureCanvasAgg(figure).get_renderer()
        if engine := figure.get_layout_engine():
            engine.execute(figure)
        box = figure.legends[0].get_window_extent(renderer)
        assert figure.bbox.count_contains(box.corners()) == 4, drawing.name
        assert not any(ax.get_legend() or box.overlaps(ax.bbox) for ax in figure.axes), drawing.name


def test_a_png_keeps_a_maps_colours_and_the_papers_white(vep, tmp_path):
    save(vep["component_maps"], tmp_path)
    saved = np.asarray(Image.open(tmp_path / "component_maps.png").convert("RGB"), float)
    canvas = FigureCanvasAgg(vep["component_maps"].figure)
    canvas.draw()
    errors = np.abs(saved - np.asarray(canvas.buffer_rgba())[..., :3]).max(axis=2)
    assert np.quantile(errors, 0.99) < 16
    assert saved[0, 0].tolist() == [255, 255, 255]


def test_one_channel_of_one_subject_gets_no_map_and_no_butterfly(tmp_path):
    study = {"simulate": {"subjects": 1, "sfreq_hz": 250, "flashes": 20}, "channels": ["Cz"]}
    study |= {"conditions": {"vep": VEP, "f8": F8}, "analyses": {"measures": {}}}
    ran = Ran(tmp_path, study)
    drawn = figures(ran)
    pages = {f"traces{kind}_01" for kind in ("", "_spectra", "_epochs", "_steady_epochs")}
    assert set(drawn) == {"grand_averages", "spectra", "phases", "rates", "superposition", *pages}
    assert "before_s" in drawn["grand_averages"].caption
    mean = ran.evokeds("S01").mean("f8")[0]
    _, shown = line(drawn["traces_01"].figure.axes[1], "Cz")
    assert shown == pytest.approx(mean[:126] - mean.mean())


def test_a_study_with_no_peaks_still_shows_each_subjects_averages(tmp_path):
    study = {"simulate": {"subjects": 1, "sfreq_hz": 100, "flashes": 20}, "channels": ["Cz"]}
    ran = Ran(tmp_path, study, {"conditions": {"f8": F8}, "analyses": {"measures": {}}})
    drawn = {file.stem for file in ran.make("figures").glob("traces*.png")}
    assert drawn == {"traces_01", "traces_spectra_01", "traces_steady_epochs_01"}


def test_the_n1_to_a_picture_is_at_164_ms_and_strongest_at_po8_and_po7(public_data, tmp_path):
    config = yaml.safe_load((ROOT / "config/pictures.yaml").read_text("utf-8"))
    study = config["studies"]["pictures"]
    ran = Ran(tmp_path, study, {"recordings": str(ROOT / study["recordings"])})
    (ax,) = maps_of(figures(ran, by_group=False)["component_maps"])["N1"]
    ms, _, *channels = ax.get_title().removeprefix("picture\n").replace(",", "").split()

    files = sorted(public_data.glob("pictures/*.fif"))
    plain = mne.grand_average([mne.read_epochs(f, verbose="error").average() for f in files])
    plain.apply_baseline((0.01, 0.02), verbose="error")
    channel, latency_s, volts = plain.get_peak(None, 0.13, 0.21, "neg", return_amplitude=True)
    assert (channel, round(1000 * latency_s)) == ("PO8", 164)
    assert (float(ms), channels) == (pytest.approx(164, abs=2), ["PO8", "PO7"])
    x, y, uv = extreme(ax, -1)
    assert (abs(x), y, uv) == pytest.approx((0.6, -0.8, 1e6 * volts), abs=0.3)
    assert re.search("largest for .*N1 at PO[78]", next(iter(ANALYSIS.describe(ran.frames))))

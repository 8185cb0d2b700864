"""Claims that once held on anything, each on a planted yes and a planted no."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from judging import FAILS, HOLDS, NOT_RUN, judged, verdicts
from running import Ran
from signals import eeg, signal

from evokelet.core.conditions import Averaging, Condition
from evokelet.papers.claims.trial import try_claims
from evokelet.papers.elements.components import chain_classes
from evokelet.papers.elements.maxima import Counts, _maxima, subject_tests
from evokelet.papers.elements.settings import Elements
from evokelet.papers.entropy.compute import _anywhere
from evokelet.papers.entropy.reaction import Window
from evokelet.papers.synthesis.statistics import summarize
from evokelet.pipeline.columns import TESTS
from evokelet.preprocess.epoching import make_trials
from evokelet.signal.wavelets.chains import join
from evokelet.stats.design import Design
from evokelet.study.settings import Study

STUDY = Study(
    recordings="sheet.tsv", conditions={"a": Condition(rate_hz=8), "b": Condition(rate_hz=14)}
)


def verdict(key, **frames):
    if "tests" in frames:
        frames["tests"] = pd.DataFrame(frames["tests"], columns=list(TESTS.columns))
    return next(row["verdict"] for row in try_claims("lab", STUDY, frames) if row["id"] == key)


@pytest.mark.parametrize(
    ("channels", "shift", "sd", "expected"),
    [(3, 0.02, 0.01, FAILS), (3, 0, 0.01, HOLDS), (3, 0, 0.1, NOT_RUN), (2, 0, 0.01, NOT_RUN)],
)
def test_channels_are_alike_only_within_an_interval(channels, shift, sd, expected):
    """People differ far more than channels, which hides the shift from an unpaired test."""
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(
        {"subject": f"S{k}", "channel": f"E{c}", "condition": name, "lag_s": rng.uniform()}
        | {"max_r": own + shift * (c == 0) + rng.normal(0, sd)}
        for k, own in enumerate(rng.uniform(0.1, 0.6, 30))
        for c in range(channels)
        for name in "ab"
    )
    tests = summarize({"correlation": rows}, Design({}, [])).tests
    assert verdict("channels-alike", correlation=rows, tests=tests) == expected


@pytest.mark.parametrize(("fragments", "expected"), [(0, HOLDS), (39, FAILS)])
def test_forty_single_points_are_not_forty_steady_chains(fragments, expected):
    cell = {"subject": "S", "channel": "Oz", "signal": "native", "type": 3, "count": 40}
    rows = pd.DataFrame(cell | {"condition": ["a", "b"], "fragments": fragments})
    assert verdict("counts-steady", chain_counts=rows) == expected


@pytest.mark.parametrize(("shifts", "expected"), [((1, -1), HOLDS), ((1, 0), FAILS)])
def test_each_person_must_have_an_asymmetry_on_whichever_side(shifts, expected):
    rng, tests = np.random.default_rng(0), []
    for k, shift in enumerate(shifts):
        person = SimpleNamespace(subject=f"S{k}", channels=["O1", "O2"])
        samples, stretches = (rng.normal([3 + shift, 3], 0.3, (n, 2)) for n in (100, 12))
        tests += subject_tests(person, {"a": Counts(samples.T, stretches)})
    assert verdict("asymmetry", tests=tests) == verdict("asymmetry-blocks", tests=tests) == expected


@pytest.mark.parametrize(("least_p", "expected"), [(1e-4, HOLDS), (0.25, NOT_RUN)])
def test_a_persons_result_is_their_own_and_most_must_be_testable(least_p, expected):
    family = "maxima: left against right in each subject (by independent stretches)"
    first = {"family": family, "within": "subject=A", "p": 0.04, "least_p": 1e-4}
    rest = [first | {"within": k, "p": max(0.04, least_p), "least_p": least_p} for k in "BCD"]
    assert verdict("asymmetry-blocks", tests=[first, *rest]) == expected


@pytest.mark.parametrize(
    ("inside", "outside", "expected"),
    [(1, 0, NOT_RUN), (3, 2, NOT_RUN), (4, 1, HOLDS), (2, 3, FAILS)],
)
def test_reaction_times_count_people_against_chance(inside, outside, expected):
    """With a chance of 0.3, three or more of five have p = 0.16, and four or more p = 0.03."""
    times = np.repeat([450] * inside + [800] * outside, 5)
    rows = {"subject": np.arange(times.size) // 5, "t_we_ms": times, "t_rwe_ms": times}
    assert verdict("t-we", reaction_times=pd.DataFrame(rows | {"form": "sliding"})) == expected


@pytest.mark.parametrize(("burst", "expected"), [(0, FAILS), (2, HOLDS)])
def test_a_periodic_signal_has_no_off_harmonic_chains_to_speak_of(burst, expected):
    t, settings = np.arange(2000) / 1000, Elements()
    x = np.sin(2 * np.pi * 10 * t) + 0.5 * np.sin(2 * np.pi * 20 * t)
    x += burst * np.sin(2 * np.pi * 35 * t) * np.hanning(t.size) ** 2
    chains = join(_maxima(x, settings), settings.linking)
    rows = pd.DataFrame(chain_classes(chains, 1000 / chains.extrema.scale, 10, t.size))
    assert rows.set_index("class")["chains"]["off-harmonic"] > 0
    assert verdict("off-harmonic", chain_classes=rows.assign(subject="S")) == expected


def test_a_planted_burst_times_the_entropy_only_round_its_stimuli(tmp_path):
    """A simulated cohort gets no verdicts, so its files are read again as a lab's."""
    conditions = {"task": {"marker": "target"}, "rest": {}}
    cohort = {"subjects": 3, "sfreq_hz": 160, "flashes": 20, "response": 0, "background": 0}
    cohort |= {"pink_uv": 5, "burst": {"start_ms": 200, "duration_ms": 500}}
    shared = {"channels": ["Cz", "Oz"], "conditions": conditions}
    Ran(tmp_path, shared | {"simulate": cohort, "analyses": {"measures": {}}})
    files = sorted(tmp_path.glob("data/**/*.edf"))
    lines = [f"{file.parent.name}\t{file}\t{file.stem}" for file in files]
    (sheet := tmp_path / "sheet.tsv").write_text("\n".join(["subject\tfile\tcondition", *lines]))
    lab = shared | {"recordings": str(sheet), "analyses": {"entropy": {"bootstrap": 50}}}
    table = judged(Ran(tmp_path / "lab", lab))
    assert verdicts(table, "rwe-rises") == verdicts(table, "we-falls") == (HOLDS, FAILS)


def test_a_short_sweep_has_no_time_far_from_its_stimulus():
    recording, rng = signal(eeg(1, 20, 0, sfreq=160), {}, sfreq=160), np.random.default_rng(0)
    trials, _ = make_trials(recording, {}, Averaging())
    short, long = (
        _anywhere(trials, [(0, 160 * seconds)], 10, Window(2, 2, 1), rng) for seconds in (5, 20)
    )
    assert (short.size, long.size) == (0, 10)

"""What is said of the data behind a steady-state measure."""

import numpy as np
import pytest
from running import F8, Ran
from signals import eeg, harmonics_of, signal

from evokelet.analyses.steady_state.harmonics import steady_difference
from evokelet.analyses.steady_state.methods import steady_methods
from evokelet.core.conditions import Condition
from evokelet.core.evoked import Evokeds
from evokelet.report.text.methods import People, methods
from evokelet.signal.peaks.settings import PeakSettings


def test_a_difference_from_a_part_of_itself_holds_its_level():
    starts = 2 + 6 * np.arange(12.0)
    markers = {"left": starts[:9], "right": starts[9:]}
    recording = signal(eeg(600, 76, 0, sfreq=64), markers, 64)
    part, whole = (
        harmonics_of(recording, Condition(marker=m, rate_hz=6, train_s=5), reject_uv=None).harmonics
        for m in (("left",), ("left", "right"))
    )
    rows = list(steady_difference(recording, part, whole))
    assert {row["segments"] for row in rows} == {24}
    p = np.array([row["p_t2circ"] for row in rows])
    assert [np.mean(p < 0.05), p.mean()] == pytest.approx([0.05, 0.5], abs=0.025)
    assert not any("p_t2circ" in row for row in steady_difference(recording, part, part))


def test_the_methods_give_the_segments_and_only_the_tests_that_were_made(tmp_path):
    study = {
        "simulate": {"subjects": 5, "sfreq_hz": 100, "flashes": 100},
        "channels": ["Oz"],
        "conditions": {"f8": F8, "f9": F8 | {"rate_hz": 9}},
        "averaging": {"epochs": 5, "reject_uv": None},
        "analyses": {"measures": {}, "tagging": {}},
    }
    ran = Ran(tmp_path, study)
    assert set(ran.epochs["used"]) == {5}
    # The simulator gives 160 flashes and 20 s more, of which 0.5 s settle.
    assert set(ran.tagging.query("condition == 'f8'")["used_s"].round()) <= {39, 40}
    (text,) = steady_methods(ran.study.uses(PeakSettings), ran.study, ran.frames)
    assert "(18–19 for a subject and condition), and not only the first 5 epochs" in text

    class Versions(dict):
        def __missing__(self, key):
            return "1"

    people = People([Evokeds(ran.of(s).averages) for s in ran.plan.subjects], {})
    text = " ".join(methods(ran.study, people, ran.frames, Versions(), []).paragraphs)
    assert "Complex amplitudes were tested over subjects by T²circ" in text
    assert "ANOVA²circ" not in text and "MANOVA" not in text

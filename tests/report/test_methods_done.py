"""The methods describe only what the data allowed."""

import pytest
from reporting import report
from running import F8, VEP, Ran

STUDY = {
    "simulate": {"sfreq_hz": 200, "flashes": 20},
    "channels": ["Oz"],
    "conditions": {"vep": VEP, "f8": F8},
    "resample_hz": 200,
    "clustering": {"resamples": 19},
    "analyses": {"synthesis": {}, "waveforms": {"permutations": 200}},
}


@pytest.fixture(scope="module", params=[2, 6])
def made(request, tmp_path_factory):
    """Return whether the subjects are enough, and their report."""
    ran = Ran(tmp_path_factory.mktemp("methods"), STUDY, {"simulate": {"subjects": request.param}})
    return request.param == 6, report(ran).read_text("utf-8")


def test_k_means_is_described_only_if_the_subjects_were_split(made):
    is_enough, page = made
    assert "was regressed on copies of the VEP" in page
    assert ("Subjects were split by k-means" in page) == is_enough


def test_permutation_tests_are_described_only_if_one_was_made(made):
    is_enough, page = made
    assert ("by cluster permutation tests" in page) == is_enough

"""A primary outcome that names nothing is refused before the run."""

import pytest

from evokelet.core.errors import InputError
from evokelet.pipeline.loading import load_project


def load(**primary):
    study = {
        "simulate": {"subjects": 4, "groups": {"a": {}, "b": {}}},
        "channels": ["Oz"],
        "conditions": {
            "vep": {"marker": "flash", "rate_hz": 1},
            "fast": {"marker": "flash", "rate_hz": 8},
        },
        "design": {"between": ["group"], "primary": primary},
        "analyses": {"measures": {}},
    }
    return load_project({"studies": {"s": study}}, "config")


@pytest.mark.parametrize(
    ("primary", "words"),
    [
        ({"channel": "Ozz"}, "Did you mean 'Oz'"),
        ({"component": "P10"}, "Did you mean 'P100'"),
        ({"measures": ["latency"]}, "Did you mean 'latency_ms'"),
        ({"table": "peak"}, "Did you mean 'peaks'"),
        ({"condition": "vpe"}, "Did you mean 'vep'"),
        ({"effect": "grup"}, "Did you mean 'group'"),
        ({"component": "P100", "measures": ["snr"]}, "'snr', which is no measure"),
        ({"component": "P100", "condition": "fast"}, "'fast', which is no condition"),
        ({"harmonic": 4}, "It has 1, 2, 3"),
        ({}, "names nothing"),
    ],
)
def test_a_name_that_fits_nothing_is_refused(primary, words):
    with pytest.raises(InputError, match=words):
        load(**primary)


def test_names_that_fit_are_kept():
    plan = load(channel="OZ", harmonic=2, condition="fast", measures=["snr"], effect="Group")
    assert plan.plans["s"].study.design.primary.harmonic == 2

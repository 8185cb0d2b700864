"""Every per-subject job and then the group jobs, on a cohort with planted groups and holes."""

from types import SimpleNamespace

import numpy as np
import pytest
from jobs.bench import BAND, F8, F14, VEP, Person

from evokelet.evoked.settings import Measures
from evokelet.jobs import clusters, tests
from evokelet.parts import read_rows, read_tables, write_part
from evokelet.simulation.settings import Group, Simulate
from evokelet.stats.settings import Clustering
from evokelet.stored import read_pooled
from evokelet.synthesis.settings import Synthesis
from evokelet.wavelets.settings import ChainSettings, Elements, Entropy, Linking

CHANNELS = ("O1", "O2", "Oz")
STEPS = ("synthesis", "control", "chains", "measures", "elements", "entropy")
COHORT = Simulate(
    subjects=10,
    sfreq_hz=250,
    flashes=20,
    background=0.05,
    groups={"strong": Group(gain=8), "weak": Group()},
)
NO_VEP, NO_F14, NO_O1, FLAT_OZ = "S01", "S02", "S03", "S04"


def analysed(folder, name, group, previous):
    lacking = {NO_VEP: "vep", NO_F14: "f14"}.get(name)
    conditions = {k: c for k, c in {"vep": VEP, "f8": F8, "f14": F14}.items() if k != lacking}
    person = Person(folder, conditions, name, CHANNELS[name == NO_O1 :]).simulate(COHORT, group)
    if name == FLAT_OZ:
        path = person.part("ingest")
        data = read_pooled(path).data_uv
        data[2] = 17.3
        write_part(path, {key: read_rows([path], key) for key in ("head", "runs")}, {"data": data})
    person.average(reject_uv=None).measure(Measures(bootstrap=20), "vep")
    shared = {"rates_hz": person.rates_hz, **BAND}
    person.run("synthesis", synthesis=Synthesis(template="vep"), **shared)
    others = [p for p in previous if "vep" in p.conditions][-1:]
    person.run("control", other=others, template="vep", **shared)
    person.run(
        "chains", chains=ChainSettings(sweep_channels=("Oz",), sweep=(Linking(u=9),)), **shared
    )
    elements = Elements(band_hz=(4, 30), sfreq_hz=125, split_channels=("Oz",))
    person.run("elements", elements=elements, rates_hz=person.rates_hz)
    entropy = Entropy(before_s=0.5, after_s=0.5, bootstrap=20)
    person.run(
        "entropy", subject=name, entropy=entropy, conditions=conditions, averaging=person.averaging
    )
    return person


@pytest.fixture(scope="module")
def people(tmp_path_factory):
    folder, found = tmp_path_factory.mktemp("cohort"), {}
    for name, group in COHORT.roster().items():
        found[name] = analysed(folder, name, group, found.values())
    return found


def group_tables(people, folder):
    parts = [person.part(step) for person in people for step in STEPS]
    clustered, tested = (str(folder / name) for name in ("clusters.zip", "tests.zip"))
    clusters.main(parts, SimpleNamespace(part=clustered), Clustering(resamples=19))
    tests.main([*parts, clustered], SimpleNamespace(part=tested), COHORT.roster(), CHANNELS)
    return read_tables([clustered, tested])


@pytest.fixture(scope="module")
def tables(people, tmp_path_factory):
    return group_tables(people.values(), tmp_path_factory.mktemp("group"))


def test_a_flat_channel_has_empty_values_and_no_chains(people):
    def flat(step, table):
        return people[FLAT_OZ].tables(step)[table].query("channel == 'Oz'")

    assert flat("measures", "peaks")["latency_ms"].isna().all()
    assert flat("measures", "steady_state")["p_snr"].isna().all()
    assert flat("measures", "reliability")["split_half_r"].isna().all()
    assert flat("synthesis", "regression")["adj_r2"].isna().all()
    assert flat("synthesis", "correlation")["max_r"].isna().all()
    assert flat("entropy", "reaction_times")["t_rwe_ms"].isna().all()
    assert not flat("chains", "chain_counts")["count"].any()
    assert not flat("elements", "decompositions")["elements"].any()


def test_subjects_with_holes_are_left_out_of_those_tests_alone(tables):
    rows = tables["tests"].query("family == 'steady-state amplitude_uv: between conditions'")
    n = rows.query("within == 'harmonic=1'").set_index("channel")["n"]
    assert n.to_dict() == {"O1": 8, "O2": 9, "Oz": 8}
    members = tables["clusters"].query("clustering == 'correlation'").dropna()
    assert members["subject"].tolist() == list(COHORT.roster())[4:]


def test_the_planted_groups_differ_in_amplitude(tables):
    rows = tables["tests"].query("family == 'peak amplitude_uv: between groups'")
    row = rows.query("channel == 'O2' and within == 'component=P100'").iloc[0]
    assert (row["first"], row["effect"]) == ("strong", 1)
    assert row["p"] == pytest.approx(2 / 126)  # 4 and 5 subjects have 126 orders


@pytest.mark.parametrize("name", [NO_VEP, NO_F14, FLAT_OZ])
def test_one_subject_is_a_valid_study(people, tmp_path, name):
    found = group_tables([people[name]], tmp_path)
    across_subjects = found["tests"][~found["tests"]["family"].str.contains("in each subject")]
    assert len(across_subjects) > 10
    assert across_subjects["note"].str.startswith("too few subjects").all()
    assert np.all(found["cluster_quality"]["note"].str.startswith("too few subjects"))

"""A Snakemake whose internals have changed stops the run, and names the version to install."""

import pytest
from running import VEP, make
from snakemake.dag import DAG
from snakemake.workflow import Workflow

from evokelet.pipeline import snakemake_internals as internals

STUDY = {"simulate": {"subjects": 1}, "channels": ["Oz"], "conditions": {"vep": VEP}}
REMEDY = r'pip install "snakemake==9\.27\.\*"'


async def nothing(self, *args, **options):
    pass


@pytest.mark.parametrize(
    ("owner", "name", "stand_in", "missed"),
    [
        (Workflow, "_build_dag", None, "_build_dag"),
        (DAG, "check_output_mtime", None, "check_output_mtime"),
        (DAG, "init", nothing, "update_needrun"),
        (DAG, "update_needrun", nothing, "forcefiles"),
    ],
)
def test_a_method_that_is_gone_or_unused(tmp_path, monkeypatch, owner, name, stand_in, missed):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(owner, name, stand_in) if stand_in else monkeypatch.delattr(owner, name)
    with pytest.raises(SystemExit, match=f"`{missed}`.*{REMEDY}"):
        make({"studies": {"s": STUDY}}, ["results/s/tables/epochs.tsv"])
    assert not list(tmp_path.glob("results/s/tables/*"))


def test_a_command_line_that_has_changed(monkeypatch):
    monkeypatch.delattr(internals.command_line(), "args_to_api")
    with pytest.raises(SystemExit, match=f"`args_to_api`.*{REMEDY}"):
        internals.command_line()

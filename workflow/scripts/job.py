"""Every rule's script. The rule's `task` names the module of `evokelet.jobs` to run."""

from evokelet.jobs.runner import run

run(snakemake)  # noqa: F821

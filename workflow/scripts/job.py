"""Every rule's script. The rule's `task` holds the step to run."""

from pathlib import Path

from evokelet.jobs.runner import run

job = snakemake  # noqa: F821
run(job.params.task, dict(job.wildcards), Path(job.log[0]))

import re

from evokelet.pipeline.steps.cvep import RELEASE, FetchCodes, WriteCodes
from evokelet.study.datasets import cvep_files


rule fetch_cvep:
    """Fetch the wheel that holds five people's responses to flash sequences, and unpack those."""
    output:
        directory(FetchCodes.of(AT).folder),
    log:
        AT.log(FetchCodes),
    wildcard_constraints:
        item=re.escape(RELEASE),
    localrule: True
    params:
        task=task(FetchCodes),
    run:
        work(params.task, wildcards, output, log)


rule cvep:
    """Write those responses as recordings with markers."""
    input:
        reads(WriteCodes),
    output:
        list(cvep_files(AT.project.data).values()),
    log:
        AT.log(WriteCodes),
    localrule: True
    params:
        task=task(WriteCodes),
    run:
        work(params.task, wildcards, output, log)

from evokelet.pipeline.steps.average import MakeAverages
from evokelet.pipeline.steps.clean import Clean
from evokelet.pipeline.steps.download import Download
from evokelet.pipeline.steps.grand import AverageSubjects
from evokelet.pipeline.steps.ingest import Ingest
from evokelet.pipeline.steps.quality import GatherQuality
from evokelet.pipeline.steps.simulate import SimulateSubject


rule simulate:
    """Write one simulated subject's EDF+ files, and what was planted in them."""
    input:
        reads(SimulateSubject),
    output:
        directory(SimulateSubject.folder_at(AT)),
        AT.part(SimulateSubject),
    log:
        AT.log(SimulateSubject),
    params:
        task=task(SimulateSubject),
    run:
        work(params.task, wildcards, output, log)


rule download:
    """Fetch one run of PhysioNet's EEG Motor Movement/Imagery set."""
    output:
        Download.of(AT).file,
    log:
        AT.log(Download),
    wildcard_constraints:
        item="S[0-9]+/S[0-9]+R[0-9]+",
    localrule: True
    params:
        task=task(Download),
    run:
        work(params.task, wildcards, output, log)


rule ingest:
    """Read, check and pool one subject's recordings, and take their drift off."""
    input:
        reads(Ingest),
    output:
        AT.part(Ingest),
    log:
        AT.log(Ingest),
    params:
        task=task(Ingest),
    run:
        work(params.task, wildcards, output, log)


rule clean:
    """Mend one subject's bad channels, eye artefacts and spoiled epochs."""
    input:
        reads(Clean),
    output:
        AT.part(Clean),
    log:
        AT.log(Clean),
    params:
        task=task(Clean),
    run:
        work(params.task, wildcards, output, log)


rule average:
    """Average one subject's epochs for each condition."""
    input:
        reads(MakeAverages),
    output:
        MakeAverages.file_at(AT),
        AT.part(MakeAverages),
    log:
        AT.log(MakeAverages),
    params:
        task=task(MakeAverages),
    run:
        work(params.task, wildcards, output, log)


rule grand:
    """Average the subjects' averages."""
    input:
        reads(AverageSubjects),
    output:
        directory(AverageSubjects.folder_at(AT)),
    log:
        AT.log(AverageSubjects),
    params:
        task=task(AverageSubjects),
    run:
        work(params.task, wildcards, output, log)


rule quality:
    """Gather the study's quality findings."""
    input:
        reads(GatherQuality),
    output:
        AT.part(GatherQuality),
    log:
        AT.log(GatherQuality),
    localrule: True
    params:
        task=task(GatherQuality),
    run:
        work(params.task, wildcards, output, log)

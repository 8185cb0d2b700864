from evokelet.jobs.average import MakeAverages
from evokelet.jobs.download import Download
from evokelet.jobs.grand import AverageSubjects
from evokelet.jobs.ingest import Ingest
from evokelet.jobs.quality import GatherQuality
from evokelet.jobs.simulate import SimulateSubject


rule simulate:
    """Write one simulated subject's EDF+ files, and what was planted in them."""
    output:
        directory(SimulateSubject.folder_at(AT)),
        AT.part(SimulateSubject),
    log:
        AT.log(SimulateSubject),
    conda:
        ENVIRONMENT
    params:
        task=task(SimulateSubject),
    script:
        "../scripts/job.py"


rule download:
    """Fetch one run of PhysioNet's EEG Motor Movement/Imagery set."""
    output:
        Download.of(AT).file,
    log:
        AT.log(Download),
    wildcard_constraints:
        item="S[0-9]+/S[0-9]+R[0-9]+",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        task=task(Download),
    script:
        "../scripts/job.py"


rule ingest:
    """Read, check and pool one subject's recordings, and take their drift off."""
    input:
        reads(Ingest),
    output:
        AT.part(Ingest),
    log:
        AT.log(Ingest),
    conda:
        ENVIRONMENT
    params:
        task=task(Ingest),
    script:
        "../scripts/job.py"


rule average:
    """Average one subject's epochs for each condition."""
    input:
        reads(MakeAverages),
    output:
        MakeAverages.file_at(AT),
        AT.part(MakeAverages),
    log:
        AT.log(MakeAverages),
    conda:
        ENVIRONMENT
    params:
        task=task(MakeAverages),
    script:
        "../scripts/job.py"


rule grand:
    """Average the subjects' averages."""
    input:
        reads(AverageSubjects),
    output:
        directory(AverageSubjects.folder_at(AT)),
    log:
        AT.log(AverageSubjects),
    conda:
        ENVIRONMENT
    params:
        task=task(AverageSubjects),
    script:
        "../scripts/job.py"


rule quality:
    """Gather the study's quality findings."""
    input:
        reads(GatherQuality),
    output:
        AT.part(GatherQuality),
    log:
        AT.log(GatherQuality),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        task=task(GatherQuality),
    script:
        "../scripts/job.py"

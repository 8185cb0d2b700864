rule simulate:
    """Write one simulated subject's EDF+ files, and what was planted in them."""
    output:
        folder=directory(simulated_folder()),
        part=part("simulate"),
    log:
        log_of("simulate"),
    conda:
        ENVIRONMENT
    params:
        task=task("simulate", "subject", "group", "cohort", "channels", "conditions", "files"),
    script:
        "../scripts/job.py"


rule download:
    """Fetch one run of PhysioNet's EEG Motor Movement/Imagery set."""
    output:
        f"{download_folder(PROJECT.data)}/{{person,S[0-9]+}}/{{person}}R{{run,[0-9]+}}.edf",
    log:
        f"{RESULTS}/.work/download-{{person}}R{{run}}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        task=lambda w: download_task(),
    script:
        "../scripts/job.py"


rule ingest:
    """Read, check and pool one subject's recordings."""
    input:
        recordings,
    output:
        part=part("ingest"),
    log:
        log_of("ingest"),
    conda:
        ENVIRONMENT
    params:
        task=task(
            "ingest",
            "subject",
            "runs",
            "derivation",
            "highpass_hz",
            "notch_hz",
            "marker_delay_ms",
            "is_simulated",
        ),
        stamps=stamps,
    script:
        "../scripts/job.py"


rule average:
    """Average one subject's epochs for each condition."""
    input:
        ingested=part("ingest"),
    output:
        fif=f"{STUDY}/averages/{{subject}}-ave.fif",
        part=part("average"),
    log:
        log_of("average"),
    conda:
        ENVIRONMENT
    params:
        task=task("average", "subject", "conditions", "averaging"),
    script:
        "../scripts/job.py"


rule quality:
    """Gather the study's quality findings."""
    input:
        parts("ingest", "average", "measures"),
    output:
        part=part("quality"),
    log:
        log_of("quality"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        task=task("quality", "warnings", "exclusions"),
    script:
        "../scripts/job.py"

rule synthesis:
    """Regress one subject's SSVEPs on their own VEP, and on noise."""
    input:
        ingested=part("ingest"),
        average=part("average"),
    output:
        part=part("synthesis"),
    log:
        log_of("synthesis"),
    conda:
        ENVIRONMENT
    params:
        task=task("synthesis", "synthesis", "rates_hz", "band_hz", "resample_hz"),
    script:
        "../scripts/job.py"


rule control:
    """Regress one subject's SSVEPs on the next subject's VEP."""
    input:
        average=part("average"),
        own=part("synthesis"),
        other=next_average,
    output:
        part=part("control"),
    log:
        log_of("control"),
    conda:
        ENVIRONMENT
    params:
        task=task("control", "template", "rates_hz", "band_hz", "resample_hz"),
    script:
        "../scripts/job.py"


rule formation:
    """Lay the results out as the formation paper's Tables 1 to 3."""
    input:
        parts("synthesis", "chains"),
    output:
        part=part("formation"),
    log:
        log_of("formation"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        task=task("formation", "formation_conditions", uses=[PUBLISHED]),
    script:
        "../scripts/job.py"

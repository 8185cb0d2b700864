rule synthesis:
    """Regress one subject's SSVEPs on their own VEP, and on noise."""
    input:
        average=part("average"),
    output:
        part=part("synthesis"),
    params:
        task=task("synthesis", "synthesis", "rates_hz", "band_hz", "resample_hz"),
    log:
        log_of("synthesis"),
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"


rule control:
    """Regress one subject's SSVEPs on the next subject's VEP."""
    input:
        average=part("average"),
        other=next_average,
    output:
        part=part("control"),
    params:
        task=task("control", "template", "rates_hz", "band_hz", "resample_hz"),
    log:
        log_of("control"),
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"


rule formation:
    """Lay the results out as the formation paper's Tables 1 to 3."""
    input:
        parts("synthesis", "chains"),
    output:
        part=part("formation"),
    params:
        task=task("formation", "formation_conditions", uses=[PUBLISHED]),
    log:
        log_of("formation"),
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"

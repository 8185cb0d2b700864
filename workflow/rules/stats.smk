from evokelet.jobs.tests import Statistics
from evokelet.papers.formation import LayOut


rule tests:
    """Run the group tests and summaries."""
    input:
        reads(Statistics),
    output:
        AT.part(Statistics),
    log:
        AT.log(Statistics),
    conda:
        ENVIRONMENT
    params:
        task=task(Statistics),
    script:
        "../scripts/job.py"


rule formation:
    """Lay the results out as the formation paper's Tables 1 to 3."""
    input:
        reads(LayOut),
    output:
        AT.part(LayOut),
    log:
        AT.log(LayOut),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        task=task(LayOut),
    script:
        "../scripts/job.py"

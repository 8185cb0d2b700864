from evokelet.pipeline.steps.tests import Statistics
from evokelet.papers.formation import LayOut


rule tests:
    """Run the group tests and summaries."""
    input:
        reads(Statistics),
    output:
        AT.part(Statistics),
    log:
        AT.log(Statistics),
    params:
        task=task(Statistics),
    run:
        work(params.task, wildcards, output, log)


rule formation:
    """Lay the results out as the formation paper's Tables 1 to 3."""
    input:
        reads(LayOut),
    output:
        AT.part(LayOut),
    log:
        AT.log(LayOut),
    localrule: True
    params:
        task=task(LayOut),
    run:
        work(params.task, wildcards, output, log)

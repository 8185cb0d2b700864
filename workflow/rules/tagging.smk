from evokelet.analyses.tagging.steps import ScoreTags, SumHarmonics


rule tagging:
    """Score one subject's tags, and fit their apparent latencies."""
    input:
        reads(ScoreTags),
    output:
        AT.part(ScoreTags),
    log:
        AT.log(ScoreTags),
    params:
        task=task(ScoreTags),
    run:
        work(params.task, wildcards, output, log)


rule tag_sums:
    """Choose each tag's harmonics on the grand average, and sum them."""
    input:
        reads(SumHarmonics),
    output:
        AT.part(SumHarmonics),
    log:
        AT.log(SumHarmonics),
    params:
        task=task(SumHarmonics),
    run:
        work(params.task, wildcards, output, log)

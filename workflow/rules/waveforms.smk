from evokelet.analyses.waveforms.steps import CompareWaves


rule waveforms:
    """Test the effects on the whole waveforms of a study."""
    input:
        reads(CompareWaves),
    output:
        AT.part(CompareWaves),
    log:
        AT.log(CompareWaves),
    params:
        task=task(CompareWaves),
    run:
        work(params.task, wildcards, output, log)

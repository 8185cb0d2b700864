rule quality:
    """Gather the study's quality checks."""
    input:
        results=results_where(lambda step, w: step.scope == "subject" or step.has_checks),
    output:
        directory("<results_dir>/{study}/work/quality"),
    log:
        "<results_dir>/{study}/logs/quality.log",
    localrule: True
    params:
        warnings=lambda w: plan(w).warnings,
        exclusions=lambda w: study(w).exclude,
        unreadable=lambda w: plan(w).unreadable,
        code=fingerprint("evokelet.pipeline.steps.quality"),
    run:
        call("evokelet.pipeline.steps.quality", input, output, params, log, wildcards)


rule tests:
    """Run the group tests and summaries."""
    input:
        results=results_where(lambda step, w: step.is_tested),
    output:
        directory("<results_dir>/{study}/work/tests"),
    log:
        "<results_dir>/{study}/logs/tests.log",
    params:
        analyses=lambda w: [one.name for one in catalog.analyses_of(study(w))],
        design=lambda w: design_of(plan(w)),
        primary=lambda w: study(w).design.primary,
        has_waveforms=lambda w: given.cluster_tests(study(w)) > 0,
        channels=lambda w: study(w).channels,
        code=fingerprint(
            "evokelet.pipeline.steps.tests", lambda w: given.modules(study(w), "statistics")
        ),
    run:
        call("evokelet.pipeline.steps.tests", input, output, params, log, wildcards)


rule tables:
    """Write one table."""
    input:
        results=results_where(lambda step, w: catalog.TABLES[w.table] in step.tables),
    output:
        table=report(
            "<results_dir>/{study}/tables/{table}.tsv",
            category="{study}",
            subcategory="Tables",
            labels={"table": "{table}"},
        ),
    log:
        "<results_dir>/{study}/logs/tables/{table}.log",
    wildcard_constraints:
        table=r"(?!claims\.)[a-z0-9_]+",
    localrule: True
    params:
        columns=lambda w: given.columns(study(w), w.table),
        levels=lambda w: given.levels(plan(w), w.table),
        is_open=lambda w: catalog.TABLES[w.table].is_open,
        code=fingerprint("evokelet.pipeline.steps.tables"),
    run:
        call("evokelet.pipeline.steps.tables", input, output, params, log, wildcards)


rule claims:
    """Try each paper's claims on the study's tables."""
    input:
        tables=lambda w: given.tables(PROJECT, plan(w)),
        with_nulls=results_where(lambda step, w: step.has_nulls),
    output:
        claims="<results_dir>/{study}/tables/claims.tsv",
    log:
        "<results_dir>/{study}/logs/claims.log",
    localrule: True
    params:
        name=lambda w: w.study,
        study=study,
        code=fingerprint(
            "evokelet.pipeline.steps.claims",
            lambda w: given.modules(study(w), "statistics"),
            (PUBLISHED,),
        ),
    run:
        call("evokelet.pipeline.steps.claims", input, output, params, log, wildcards)

from evokelet.core.locations import TEMPLATES
from evokelet.pipeline import software


rule draw:
    """Draw one analysis's figures, as PNG and PDF."""
    input:
        tables=lambda w: given.tables(PROJECT, plan(w), w.analysis),
        results=results_where(
            lambda step, w: step.name == "trials"
            or step in catalog.named(w.analysis).steps_in(study(w))
        ),
    output:
        folder=directory("<results_dir>/{study}/work/draw/{analysis}"),
    log:
        "<results_dir>/{study}/logs/draw/{analysis}.log",
    wildcard_constraints:
        analysis="[a-z_]+",
    priority: 1
    params:
        analysis=lambda w: w.analysis,
        study=study,
        between=lambda w: between_of(plan(w)),
        code=fingerprint(
            "evokelet.pipeline.steps.draw",
            lambda w: catalog.named(w.analysis).modules("analysis", "figures"),
            (PUBLISHED,),
        ),
    run:
        call("evokelet.pipeline.steps.draw", input, output, params, log, wildcards)


rule figures:
    """Gather the study's figures."""
    input:
        drawn=lambda w: expand(
            "<results_dir>/{study}/work/draw/{analysis}",
            study=w.study,
            analysis=[one.name for one in catalog.analyses_of(study(w))],
        ),
        tables=lambda w: given.tables(PROJECT, plan(w)),
        results=results_where(lambda step, w: step.name in ("signal", "trials", "tests")),
    output:
        directory("<results_dir>/{study}/work/figures"),
        figures=report(
            directory("<results_dir>/{study}/figures"),
            patterns=["{name}.png"],
            category="{study}",
            subcategory="Figures",
            labels={"figure": "{name}"},
        ),
    log:
        "<results_dir>/{study}/logs/figures.log",
    priority: 1
    params:
        study=study,
        between=lambda w: between_of(plan(w)),
        code=fingerprint("evokelet.pipeline.steps.figures", lambda w: given.modules(study(w))),
    run:
        call("evokelet.pipeline.steps.figures", input, output, params, log, wildcards)


rule version:
    """Describe the results, and keep a copy of them if they are new."""
    input:
        tables=lambda w: [
            f"<results_dir>/{w.study}/tables/claims.tsv",
            *given.tables(PROJECT, plan(w)),
        ],
        figures="<results_dir>/{study}/figures",
        quality=if_taken("quality"),
        opened=results_where(lambda step, w: any(table.is_open for table in step.tables)),
        signals=results_of("signal"),
        trials=results_of("trials"),
        norms=lambda w: [f"<results_dir>/{w.study}/norms.json"] * saves(study(w)),
        averages=lambda w: expand(
            "<results_dir>/{study}/averages/{subject}-ave.fif",
            study=w.study,
            subject=plan(w).subjects,
        ),
    output:
        package="<results_dir>/{study}/datapackage.json",
    log:
        "<results_dir>/{study}/logs/version.log",
    localrule: True
    params:
        name=lambda w: w.study,
        study=study,
        settings=lambda w: plan(w).written,
        software=lambda w: software.versions(software.NAMED),
        subjects=lambda w: [who.name for who in plan(w).subjects.values()],
        kept=lambda w: given.kept(PROJECT, plan(w)),
        code=fingerprint("evokelet.pipeline.steps.version", lambda w: given.modules(study(w))),
    run:
        call("evokelet.pipeline.steps.version", input, output, params, log, wildcards)


rule person_pages:
    """Write a page for each person."""
    input:
        package="<results_dir>/{study}/datapackage.json",
        evokeds=results_of("trials"),
        peaks=results_of("peaks"),
    output:
        folder=directory("<results_dir>/{study}/people"),
    log:
        "<results_dir>/{study}/logs/person_pages.log",
    localrule: True
    params:
        study=study,
        design=lambda w: design_of(plan(w)),
        stems=lambda w: given.person_pages(plan(w)),
        code=fingerprint("evokelet.pipeline.steps.person_pages", folders=(TEMPLATES,)),
    run:
        call("evokelet.pipeline.steps.person_pages", input, output, params, log, wildcards)


rule page:
    """Write the study's self-contained report."""
    input:
        package="<results_dir>/{study}/datapackage.json",
        figures="<results_dir>/{study}/figures",
        captions="<results_dir>/{study}/work/figures",
        evokeds=results_of("trials"),
        tests=results_of("tests"),
        grand=lambda w: [f"<results_dir>/{w.study}/averages/grand"] * study(w).has_subjects,
        people=lambda w: [f"<results_dir>/{w.study}/people"] * bool(given.person_pages(plan(w))),
        maps=lambda w: [f"<results_dir>/{w.study}/time_frequency"]
        * ("time_frequency" in study(w).analyses),
    output:
        directory("<results_dir>/{study}/work/page"),
        report=report(
            "<results_dir>/{study}/report.html",
            category="{study}",
            subcategory="Report",
            labels={"page": "report"},
        ),
    log:
        "<results_dir>/{study}/logs/page.log",
    localrule: True
    params:
        study=study,
        between=lambda w: between_of(plan(w)),
        stems=lambda w: given.person_pages(plan(w)),
        code=fingerprint(
            "evokelet.pipeline.steps.page",
            lambda w: given.modules(study(w), "findings"),
            (TEMPLATES, PUBLISHED),
        ),
    run:
        call("evokelet.pipeline.steps.page", input, output, params, log, wildcards)


rule index:
    """Write the run's claims and front page."""
    input:
        reports=expand("<results_dir>/{study}/report.html", study=PROJECT.plans),
        summaries=expand("<results_dir>/{study}/work/page", study=PROJECT.plans),
    output:
        page="<results_dir>/index.html",
        claims=report(
            "<results_dir>/claims.tsv", category="All studies", labels={"table": "claims"}
        ),
    log:
        "<results_dir>/.work/index.log",
    localrule: True
    params:
        code=fingerprint("evokelet.pipeline.steps.index", folders=(TEMPLATES, PUBLISHED)),
    run:
        call("evokelet.pipeline.steps.index", input, output, params, log, wildcards)

rule tables:
    """Write one table."""
    input:
        table_parts,
    output:
        report(
            f"{STUDY}/tables/{{table}}.tsv",
            category="{study}",
            subcategory="Tables",
            labels={"table": "{table}"},
        ),
    log:
        f"{STUDY}/logs/tables/{{table}}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        task=task("tables", "table", "columns"),
    script:
        "../scripts/job.py"


rule figures:
    """Draw the study's figures, as PNG and PDF."""
    input:
        **{step: parts(step) for step in DRAWN},
        tables=lambda w: study_tables(w.study),
        kernels=kernels_if_used,
    output:
        folder=report(
            directory(f"{STUDY}/figures"),
            patterns=["{name}.png"],
            category="{study}",
            subcategory="Figures",
            labels={"figure": "{name}"},
        ),
        part=part("figures"),
    log:
        log_of("figures"),
    priority: 1
    conda:
        ENVIRONMENT
    params:
        task=task("figures", "study", uses=[PUBLISHED]),
    script:
        "../scripts/job.py"


rule claims:
    """Try each paper's claims on the study's tables."""
    input:
        lambda w: study_tables(w.study),
    output:
        f"{STUDY}/tables/claims.tsv",
    log:
        log_of("claims"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        task=task("claims", "name", "study", uses=[PUBLISHED]),
    script:
        "../scripts/job.py"


rule version:
    """Describe the results, and keep a copy of them if they are new."""
    input:
        tables=lambda w: study_tables(w.study),
        claims=rules.claims.output[0],
        figures=rules.figures.output.folder,
        quality=parts("quality"),
    output:
        f"{STUDY}/datapackage.json",
    log:
        log_of("version"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        task=task("version", "name", "study", "versions", uses=[PACKAGE / "publish/schema"]),
    script:
        "../scripts/job.py"


rule page:
    """Write the study's self-contained report."""
    input:
        package=rules.version.output[0],
        figures=rules.figures.output.folder,
        captions=part("figures"),
    output:
        page=report(
            f"{STUDY}/report.html",
            category="{study}",
            subcategory="Report",
            labels={"page": "report"},
        ),
        part=part("page"),
    log:
        log_of("page"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        task=task("page", "study", uses=[TEMPLATES, PUBLISHED]),
    script:
        "../scripts/job.py"


rule index:
    """Write the run's claims and front page."""
    input:
        pages=for_each_study(f"{STUDY}/report.html"),
        summaries=for_each_study(part("page")),
    output:
        page=f"{RESULTS}/index.html",
        claims=report(f"{RESULTS}/claims.tsv", category="All studies", labels={"table": "claims"}),
    log:
        f"{RESULTS}/.work/index.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        task=task("index", uses=[TEMPLATES, PUBLISHED]),
    script:
        "../scripts/job.py"

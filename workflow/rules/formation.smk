from evokelet.papers.formation.analysis import paper_rates
from evokelet.papers.protocol import formation_cells
from evokelet.papers.synthesis.analysis import lenders


rule synthesis:
    """Regress one subject's SSVEPs on their own VEP, and on noise."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
        truth=if_taken("simulate"),
    output:
        directory("<results_dir>/{study}/work/synthesis/{subject}"),
    log:
        "<results_dir>/{study}/logs/synthesis/{subject}.log",
    params:
        settings=settings("synthesis"),
        limits=lambda w: study(w).limits,
        templates=templates,
        claimed=lambda w: formation_cells(study(w)),
        code=fingerprint("evokelet.papers.synthesis.compute"),
    run:
        call("evokelet.papers.synthesis.compute", input, output, params, log, wildcards)


rule control:
    """Regress one subject's SSVEPs on the next subject's VEP."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
        fits="<results_dir>/{study}/work/synthesis/{subject}",
        others=lambda w: expand(
            "<results_dir>/{study}/work/trials/{other}",
            study=w.study,
            other=sorted(set(lenders(plan(w), w.subject).values())),
        ),
    output:
        directory("<results_dir>/{study}/work/control/{subject}"),
    log:
        "<results_dir>/{study}/logs/control/{subject}.log",
    params:
        limits=lambda w: study(w).limits,
        templates=templates,
        lenders=lambda w: {
            vep: plan(w).subjects[stem].name for vep, stem in lenders(plan(w), w.subject).items()
        },
        code=fingerprint("evokelet.papers.synthesis.control"),
    run:
        call("evokelet.papers.synthesis.control", input, output, params, log, wildcards)


rule chains:
    """Find, link and type the wavelet chains of one subject."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
        fits=if_taken("synthesis"),
        kernels=ancient(KERNELS),
    output:
        directory("<results_dir>/{study}/work/chains/{subject}"),
    log:
        "<results_dir>/{study}/logs/chains/{subject}.log",
    params:
        settings=settings("chains"),
        limits=lambda w: study(w).limits,
        claimed=lambda w: formation_cells(study(w)),
        is_example=is_first,
        code=fingerprint("evokelet.papers.chains.compute"),
    run:
        call("evokelet.papers.chains.compute", input, output, params, log, wildcards)


rule sweep:
    """Tally which differences survive other linking rules."""
    input:
        tests="<results_dir>/{study}/work/tests",
    output:
        directory("<results_dir>/{study}/work/sweep"),
    log:
        "<results_dir>/{study}/logs/sweep.log",
    localrule: True
    params:
        code=fingerprint("evokelet.papers.chains.sweep"),
    run:
        call("evokelet.papers.chains.sweep", input, output, params, log, wildcards)


rule clusters:
    """Cluster the subjects."""
    input:
        fits=results_of("synthesis"),
        chains=results_of("chains"),
    output:
        directory("<results_dir>/{study}/work/clusters"),
    log:
        "<results_dir>/{study}/logs/clusters.log",
    params:
        settings=settings("clusters"),
        is_claimed=lambda w: len(formation_cells(study(w))) == 2,
        code=fingerprint("evokelet.papers.clusters.compute"),
    run:
        call("evokelet.papers.clusters.compute", input, output, params, log, wildcards)


rule formation:
    """Lay the results out as the formation paper's Tables 1 to 3."""
    input:
        fits=results_of("synthesis"),
        chains=results_of("chains"),
    output:
        directory("<results_dir>/{study}/work/formation"),
    log:
        "<results_dir>/{study}/logs/formation.log",
    localrule: True
    params:
        rates_hz=lambda w: paper_rates(study(w)),
        code=fingerprint("evokelet.papers.formation.compute", folders=(PUBLISHED,)),
    run:
        call("evokelet.papers.formation.compute", input, output, params, log, wildcards)

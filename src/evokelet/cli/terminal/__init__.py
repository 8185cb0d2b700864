"""What the terminal shows of a run, in place of Snakemake's record of every job."""

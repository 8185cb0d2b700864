# Snakemake looks for profiles beside the entry Snakefile, and Windows checks out no links.
# So this one reads workflow/profiles/slurm, which is the one to edit.
__use_yte__: true
__definitions__:
  - import yaml
  - from evokelet.core.locations import BUNDLE
?for key, value in yaml.safe_load((BUNDLE / "workflow/profiles/slurm/profile.yaml").read_bytes()).items():
  ?key: ?value

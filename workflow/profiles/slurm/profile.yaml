# evokelet run --workflow-profile slurm [--slurm-account NAME]
# The figures are at least twice those measured in the default run (docs/performance.md), and
# grow with the input. `runtime` is in minutes.
executor: slurm
jobs: 50
# The most that one submission asks for. A subject's would else take a core for each analysis.
cores: 4
scheduler: greedy
rerun-incomplete: true
latency-wait: 30

default-resources:
  mem_mb: 600
  runtime: 2
set-resources:
  simulate: {mem_mb: 600, runtime: 1}
  ingest: {mem_mb: "max(500, min(3 * input.size_mb, 5000))", runtime: "1 + int(input.size_mb / 300)"}
  # These read folders, which `input.size_mb` takes as empty.
  clean:
    mem_mb: "1000 + int(8 * sum(f.stat().st_size for p in input for f in __import__('os').scandir(p)) / 2**20)"
    runtime: "3 + int(sum(f.stat().st_size for p in input for f in __import__('os').scandir(p)) / 2**20 / 50)"
  average: &light
    mem_mb: "400 + int(3 * sum(f.stat().st_size for p in input for f in __import__('os').scandir(p)) / 2**20)"
    runtime: "1 + int(sum(f.stat().st_size for p in input for f in __import__('os').scandir(p)) / 2**20 / 200)"
  prediction: &heavy
    mem_mb: "600 + int(4 * sum(f.stat().st_size for p in input for f in __import__('os').scandir(p)) / 2**20)"
    runtime: "3 + int(sum(f.stat().st_size for p in input for f in __import__('os').scandir(p)) / 2**20 / 50)"
  peaks: *light
  steady_state: *light
  reliability: *light
  synthesis: *light
  superposition: *light
  time_frequency: *heavy
  custom: *heavy
  tagging: *heavy
  tag_sums: *heavy
  entropy: *heavy
  model: {mem_mb: 500, runtime: 1}
  control: {mem_mb: 300, runtime: 1}
  chains: {mem_mb: 700, runtime: 2}
  elements: {mem_mb: 1200, runtime: 5}
  sweep: {mem_mb: 400, runtime: 1}
  grand: {mem_mb: 600, runtime: 2}
  waveforms: {mem_mb: 1500, runtime: 30}
  tf_clusters: {mem_mb: 3000, runtime: 120}
  tfr: {mem_mb: 600, runtime: 3}
  kernels: {mem_mb: 700, runtime: 2}
  bump: {mem_mb: 900, runtime: 1}
  resolution: {mem_mb: 900, runtime: 1}
  entropy_models: {mem_mb: 400, runtime: 1}
  clusters: {mem_mb: 600, runtime: 2}
  parts: *heavy
  values: {mem_mb: 1000, runtime: 3}
  norms: {mem_mb: 1000, runtime: 10}
  retest: {mem_mb: 1000, runtime: 3}
  tests: {mem_mb: 1000, runtime: 3}
  draw: {mem_mb: 1500, runtime: 10}
  figures: {mem_mb: 1500, runtime: 10}

# A subject's jobs take seconds each, so they go in as one submission. `control` stays out: it
# needs two subjects, and would tie all of them into one.
groups:
  - simulate=subject
  - ingest=subject
  - clean=subject
  - average=subject
  - model=subject
  - synthesis=subject
  - superposition=subject
  - prediction=subject
  - chains=subject
  - peaks=subject
  - steady_state=subject
  - reliability=subject
  - time_frequency=subject
  - tagging=subject
  - elements=subject
  - entropy=subject
  - control=control
group-components:
  - control=8

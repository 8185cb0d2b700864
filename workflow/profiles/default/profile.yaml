# Jobs take a second or two, so solving for the best order would cost more than it saves.
scheduler: greedy
# A job that a kill cut short is simply made again.
rerun-incomplete: true
# A rule's `run` only hands its job to a worker, so it needs no process of its own.
force-use-threads: true

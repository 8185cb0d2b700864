# Jobs take a second or two, so solving for the best order would cost more than it saves.
scheduler: greedy
# A job that a kill cut short is simply made again.
rerun-incomplete: true

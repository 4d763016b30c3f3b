# The jobs are small and alike, so the greedy scheduler loses nothing and needs no solver.
scheduler: greedy
rerun-incomplete: true
# Not `code`, which goes by a script's date. Each rule's params hold a hash of its code instead.
rerun-triggers: [mtime, params, input, software-env]

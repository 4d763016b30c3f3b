# The jobs are small and alike, so the greedy scheduler loses nothing and needs no solver.
scheduler: greedy
rerun-incomplete: true

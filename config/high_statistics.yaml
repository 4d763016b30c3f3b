# Resolves net-proton C4/C2 by simulation at the paper's size. See docs/performance.md.
energies: [19.6]
targets: [simulation]
events: 1000000000
shards: 100

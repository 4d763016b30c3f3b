x: 600
energies: [19.6]
order: 4
observable: [net-proton, net-lambda]
decays: [strong, all]
expansion: [4]
efficiency: {p: 0.8, default: 0.9}
targets: [tables, simulation]
events: 1000
shards: 1

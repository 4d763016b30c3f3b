# Every rule of the workflow at small x.
x: 600
energies: [7.7, 27]
observable: [net-proton, net-lambda]
validation_events: 20000
events: 20000
targets: [paper, validation, claims, yields, bes2, hepdata, page, simulation]
scenarios:
  original_rule: {rule: qcr, z: 0.3, energies: null, observable: net-kaon}
  window: {fluctuations: rapidity, blur: 0.5, y_max: 0.3, pt_min: 0.4, energies: 27, observable: net-proton}
  pairs: {fluctuations: participants, balance: 0.6, expansion: saddle, order: 8, energies: 27, x: 3000}

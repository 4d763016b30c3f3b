# Invented numbers in HEPData's layout.
independent_variables:
- header: {name: '$\sqrt{s_{NN}}$', units: GeV}
  values: [{value: 9}, {value: 15.5}, {value: 30}]
dependent_variables:
- header: {name: Ratio}
  qualifiers: [{name: Species, value: K-/K+}]
  values:
  - {value: 0.4, errors: [{symerror: 0.01}]}
  - {value: 0.5, errors: [{symerror: 0.01}]}
  - {value: 0.7, errors: [{symerror: 0.01}]}
- header: {name: Ratio}
  qualifiers: [{name: Species, value: '$\bar{p}/p$'}]
  values:
  - value: 0.02
    errors:
    - {symerror: 0.003, label: stat}
    - {symerror: 20%, label: sys}
  - value: '-'
  - value: 0.25
    errors:
    - {asymerror: {plus: 0.04, minus: -0.02}, label: stat}
    - {symerror: 0.024, label: 'sys,tracking'}
    - {symerror: 0.032, label: 'sys,absorption'}

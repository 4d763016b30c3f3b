# The `rapidity` model, from a separate prototype with slices, Cauchy's integral and finite differences.
- model: {fluctuations: rapidity, x: 1200, z: 0.19, n_part: 338, source_width: 1.0, pair_spread: 0.3, n_part_variance: 0.13, blur: 0.63, temperature: 0.113, flow: 0.458, charge_fraction: 0.4, y_max: 0.5, pt_min: 0.4, pt_max: 2.0, decays: all, efficiency: 0.8}
  net-proton: [23.4336, 26.0285, 16.9463, 14.6059]
  tolerance: 0.0001
- model: {fluctuations: rapidity, x: 1200, z: 0.19, n_part: 338, source_width: 1.0, pair_spread: 0.3, n_part_variance: 0.13, blur: 0.63, temperature: 0.113, flow: 0.458, charge_fraction: 0.4, y_max: 0.5, pt_min: 0.4, pt_max: 2.0, decays: all, efficiency: 0.8}
  pbar: [2.86959, 2.818, 2.71716, 2.52251]
  tolerance: 0.0001
- model: {fluctuations: rapidity, x: 1200, z: 0.45, n_part: 337, source_width: 0.65, pair_spread: 0.3, n_part_variance: 1.0, blur: 0.0, temperature: 0.116, flow: 0.462, charge_fraction: 0.4, y_max: 0.2, decays: strong, efficiency: 1}
  p: [25.5047, 24.253, 22.1183, 18.7768]
  tolerance: 0.0001
- model: {fluctuations: rapidity, x: 300, z: 0.2, n_part: 80, source_width: 0.9, pair_spread: 0.3, n_part_variance: 0.5, blur: 0.5, temperature: 0.115, flow: 0.47, charge_fraction: 0.4, y_max: 0.5, pt_min: 0.4, pt_max: 2.0, decays: all, efficiency: 1}
  pbar: [0.804419, 0.791836, 0.767022, 0.718521]
  tolerance: 0.0001
- model: {fluctuations: rapidity, x: 1300, z: 0.1, n_part: 340, source_width: 1.3, pair_spread: 0.6, n_part_variance: 0.3, blur: 0.4, temperature: 0.117, flow: 0.49, charge_fraction: 0.5, y_max: 0.5, pt_min: 0.2, pt_max: 1.6, decays: strong, efficiency: 1}
  net-kaon: [7.70473, 49.7291, 7.57707, 48.1577]
  tolerance: 0.0001
- model: {fluctuations: rapidity, x: 2000, z: 0.02, n_part: 350, source_width: 1.9, pair_spread: 0.5, n_part_variance: 0.0, blur: 0.8, temperature: 0.089, flow: 0.592, charge_fraction: 0.4, eta_max: 0.8, p_min: 0.6, p_max: 1.5, decays: strong, efficiency: 0.9}
  net-proton: [2.42097, 15.424, 2.18309, 13.4251]
  tolerance: 0.0001

# Cumulants from an independent high-precision calculation of the model, not from qcm.
# Each C_n must lie within tolerance × max(|C_n|, C_2). Decays get a wider tolerance, because
# that calculation has its own decay table. Settings that are left out have qcm's defaults.
- model: {rule: qcr, x: 300, z: 0.2, fluctuations: fixed, decays: none}
  antibaryon: [8.2891206, 4.1500556, 0.90196355, -0.52090486]
  tolerance: 1.0e-06
- model: {rule: qcr, x: 2000, z: 0.0, fluctuations: fixed, decays: none}
  antibaryon: [110.96281, 32.949328, 3.6593591, -2.8479873]
  tolerance: 1.0e-06
- model: {rule: qcr, x: 2000, z: 0.3, fluctuations: fixed, decays: none}
  antibaryon: [36.888742, 22.030898, 7.2202662, -2.5005353]
  tolerance: 1.0e-06
- model: {x: 300, z: 0.2, fluctuations: fixed, decays: none}
  antibaryon: [2.9133808, 2.155392, 1.1597447, 0.12669528]
  tolerance: 1.0e-06
- model: {x: 2000, z: 0.0, fluctuations: fixed, decays: none}
  antibaryon: [66.488556, 23.718859, 5.3707233, -0.71175676]
  tolerance: 1.0e-06
- model: {x: 2000, z: 0.3, fluctuations: fixed, decays: none}
  antibaryon: [9.4088746, 8.1381628, 6.0340853, 2.8955186]
  tolerance: 1.0e-06
- model: {rule: qcr, x: 2000, z: 0.102, fluctuations: fixed, decays: none}
  net-proton: [11.876517, 26.962773, 5.0947332, 7.2442101]
  tolerance: 1.0e-04
- model: {rule: qcr, x: 2000, z: 0.3, fluctuations: fixed, decays: none}
  net-proton: [38.336609, 36.661572, 14.320403, 2.1622547]
  tolerance: 1.0e-04
- model: {rule: qcr, x: 2000, z: 0.801, fluctuations: fixed, decays: none}
  net-proton: [125.67285, 85.676266, 30.320391, -27.667642]
  tolerance: 1.0e-04
- model: {x: 2000, z: 0.102, fluctuations: fixed, decays: none}
  net-proton: [11.131219, 17.504986, 5.3883911, 5.8005871]
  tolerance: 1.0e-04
- model: {x: 2000, z: 0.3, fluctuations: fixed, decays: none}
  net-proton: [37.04715, 30.063603, 14.704077, 0.34309637]
  tolerance: 1.0e-04
- model: {x: 2000, z: 0.801, fluctuations: fixed, decays: none}
  net-proton: [125.60345, 85.488644, 30.319965, -27.733943]
  tolerance: 1.0e-04
- model: {z: 0.026, expansion: 4, decays: none}
  net-proton: [6.7858009, 50.430349, 7.3819433, 58.115396]
  tolerance: 1.0e-04
- model: {z: 0.026, decays: none}
  net-proton: [6.7858009, 50.430294, 7.3803091, 61.230721]
  tolerance: 5.0e-04
- model: {z: 0.026, expansion: 4, decays: strong}
  net-proton: [13.571602, 108.74839, 16.357318, 83.845387]
  tolerance: 5.0e-03
- model: {z: 0.026, decays: strong}
  net-proton: [13.571602, 108.74821, 16.3599, 168.16985]
  tolerance: 5.0e-03
- model: {z: 0.026, expansion: 4}
  net-proton: [22.057208, 201.87369, 18.067935, 159.2926]
  tolerance: 5.0e-03
- model: {z: 0.026}
  net-proton: [22.057208, 201.87372, 18.074992, 248.92582]
  tolerance: 5.0e-03
- model: {z: 0.21, expansion: 4, decays: none}
  net-proton: [61.27955, 77.065019, 63.444643, 83.435023]
  tolerance: 1.0e-04
- model: {z: 0.21, decays: none}
  net-proton: [61.27955, 77.064991, 63.424377, 86.832862]
  tolerance: 5.0e-04
- model: {z: 0.21, expansion: 4, decays: strong}
  net-proton: [122.55909, 160.0811, 136.74485, 69.34347]
  tolerance: 5.0e-03
- model: {z: 0.21, decays: strong}
  net-proton: [122.55909, 160.08094, 136.6798, 236.99804]
  tolerance: 5.0e-03
- model: {z: 0.21, expansion: 4}
  net-proton: [177.08241, 232.0538, 140.49637, 118.10841]
  tolerance: 5.0e-03
- model: {z: 0.21}
  net-proton: [177.08241, 232.05375, 140.49451, 260.4762]
  tolerance: 5.0e-03
- model: {z: 0.46, expansion: 4, decays: none}
  net-proton: [155.56661, 149.64683, 136.28273, 133.91116]
  tolerance: 1.0e-04
- model: {z: 0.46, decays: none}
  net-proton: [155.56661, 149.64685, 136.25074, 126.19826]
  tolerance: 5.0e-04
- model: {z: 0.46, expansion: 4, decays: strong}
  net-proton: [311.1332, 284.61319, 271.79014, 110.47818]
  tolerance: 5.0e-03
- model: {z: 0.46, decays: strong}
  net-proton: [311.1332, 284.61316, 271.51812, 343.81279]
  tolerance: 5.0e-03
- model: {z: 0.46, expansion: 4}
  net-proton: [385.3559, 319.90255, 266.32716, 132.05891]
  tolerance: 5.0e-03
- model: {z: 0.46}
  net-proton: [385.3559, 319.90254, 266.20812, 325.55177]
  tolerance: 5.0e-03
- model: {x: 1500, z: 0.21, fluctuations: poisson}
  net-proton: [53.123392, 69.621051, 34.795186, 38.481178]
  tolerance: 5.0e-03
- model: {x: 1500, z: 0.21, fluctuations: poisson, efficiency: 0.6}
  net-proton: [31.874035, 41.310791, 26.131149, 31.392962]
  tolerance: 5.0e-03
- model: {x: 948, z: 0.2088607594936709, strangeness: 0.45098039215686275, decays: none}
  net-proton: [11.549758, 14.570874, 11.939408, 16.391778, 15.771696, 29.387061]
  tolerance: 5.0e-03
- model: {x: 5000, z: 0.21, expansion: saddle}
  net-proton: [177.1045, 232.0799, 140.4735, 260.3939, 221.1406, 685.1655, 303.1871, 343.166]
  tolerance: 0.003
- model: {x: 2000, z: 0.3, fluctuations: poisson, decays: strong, expansion: saddle}
  net-kaon: [28.4204, 57.20962, 21.1212, 44.16192, 0.6358747, 12.99872, -29.51528, -9.521221]
  tolerance: 0.003
- model: {x: 1000, z: 0.4, fluctuations: poisson, decays: none, charge_fraction: 0.4, expansion: saddle}
  pi-: [39.70899, 39.29471, 38.39381, 36.38583]
  tolerance: 0.0005
- model: {x: 1000, z: 0.2, feed_down: 0.5, efficiency: 0.8, expansion: saddle}
  net-proton: [22.78458, 30.7897, 21.87675, 36.53655]
  tolerance: 0.003
- model: {x: 950, z: 0.21, decays: none, fluctuations: participants, n_part: 338, n_part_variance: 0.75, balance: 0.6, expansion: saddle}
  net-proton: [11.64376, 13.36574, 10.04177, 10.5089, 5.206248, 3.150859]
  tolerance: 0.0005
- model: {x: 950, z: 0.21, efficiency: 0.68, fluctuations: participants, n_part: 338, n_part_variance: 0.75, balance: 0.6, charge_fraction: 0.4, expansion: saddle}
  net-proton: [22.20092, 25.50399, 15.82473, 15.66917, 3.066931, 2.931122]
  tolerance: 0.003
- model: {x: 800, z: 0.45, decays: none, fluctuations: participants, n_part: 300, n_part_variance: 1.5, balance: 0.3, coherence: 0.5, charge_fraction: 0.4, expansion: saddle}
  net-charge: [48, 142.367, 118.0818, 368.2349]
  tolerance: 0.0005

- from: The paper's Table 5, which the tables of Draine and co-workers give to 0.3%
  at: { model: SMC, kind: curve }
  along: { wavelength: 1215.67 }
  values: { kappa_abs: 7.181e4 }
  within: 0.003
- from: The same, for the model that the config names
  config: { dust: { model: MW5.5 } }
  at: { kind: in use }
  values: { kappa_abs: 3.182e4 }
  within: 0.003

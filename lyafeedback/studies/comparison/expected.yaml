- from: A rate is proportional to its cross-section
  config: &tripled { method: fit, scenarios: { tripled: { cross_sections: { H: { scale: 3 } } } } }
  at: { table: rates, quantity: H }
  values: { ratio: 3 }
  within: 1e-9
- from: The other data do not change
  config: *tripled
  at: { table: dust }
  values: { ratio: 1 }
  within: 1e-9
- from: >-
    Where the HII region's dust rules, M_F depends only on its depth. So dust that absorbs a hundredth
    as much gives 0.1 Z☉ the limit of 1e-3 Z☉: 477 M☉/pc² (tests/data/dispersal.csv)
  config:
    clusters: { catalogues: { high_redshift: { file: data/clusters.ecsv, columns: { radius: none, metallicity: none, sigma: sigma_published } } }, unknown: { metallicity: 0.1 } }
    scenarios: { clean: { dust: { kappa_abs: 687 } } }
  at: { table: clusters, quantity: sigma_star_min, name: A.1 }
  values: { scenario: 477 }
  within: 0.08

# What our own H(2s) + H(1s) cross-section does to M_F, in results/scenarios/close_coupling.
# The table is shipped; the target `close_coupling` computes it anew (docs/close-coupling.md).
scenarios:
  close_coupling:
    cross_sections:
      H: { file: data/cross_sections/H_close_coupling.ecsv }

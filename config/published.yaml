# The H(2s) + H(1s) cross-section as its authors published it, in place of our reconstruction.
# The file is used if it exists (edit the path); otherwise it is downloaded. Either is checksummed.
cross_sections:
  H:
    file: hh_cross_2s2p_tot.dat
    url: https://raw.githubusercontent.com/olofnebrin/Lyman-alpha-feedback/e89bf76c43006177d3759b213b088536aa1c7b05/H_H_cross_section/hh_cross_2s2p_tot.dat
    sha256: 0a2202a7b482e0a3378092cc19b6c4fd8e68386d7c561a4231980b8bb206c66d
    energy_unit: eV
    area_unit: cm2
    source: Nebrin et al. 2025, MNRAS 537, 1646; Hörnquist et al. 2022, Phys. Rev. A 106, 062821, and 2023, Phys. Rev. A 108, 052811

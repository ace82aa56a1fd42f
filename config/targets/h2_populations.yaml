# The target `h2_populations`: the H₂ levels out of LTE, from A-values and collision rates.
# Replace any entry by {file: my_table.dat}. See docs/h2.md.
h2_populations:
  decays:
    url: https://raw.githubusercontent.com/seoncafe/LaRT/9b8dae783cfc7f5c59a7c83cea17a5567c42fce4/data/h2/transprob_X.dat
    sha256: 9dda447a3a97bdb289e0af8ebe92664d4deb6b0a705176e894367c704f2d261c
    source: Wolniewicz, Simbotin & Dalgarno 1998, ApJS 115, 293; Pachucki & Komasa 2011, Phys. Rev. A 83, 032501
  H:
    url: https://raw.githubusercontent.com/mherkazandjian/frigus/fbade9a3abcfec745d9eff6aa697734fcd2e9625/data/Rates_H_H2.dat
    sha256: 61680b14c8cdf2b96b2b2e4bf1053aed50986aef06e8643436e53246b34605b6
    source: Lique 2015, MNRAS 453, 810
  He: # null leaves out He, and with it H₂, for which it stands in
    url: https://raw.githubusercontent.com/balashev/spectro/e08fc899402d1bf7a7629f6b8ab531737a2717c3/data/pyratio/H2/coll_rates_He_ORNL.dat
    sha256: 6e12122eab86ea16407d3069be2a48249ac7bd797d75487c45d71d4fe5b44f09
    source: T. G. Lee et al. (ORNL), in the format of Cloudy
  levels: null # or a file with v, J and energy. null is the term formula

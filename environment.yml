# For conda users: `conda env create -f environment.yml`, from the root of a checkout.
name: lyafeedback
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - astropy>=7.2
  - click>=8.2
  - contourpy>=1.2
  - docutils>=0.22
  - jinja2>=3.1
  - jsonschema>=4.18
  - matplotlib>=3.10
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - pooch>=1.8
  - pygments>=2.17
  - pyyaml>=6.0
  - scipy>=1.13
  - snakemake>=9.0
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - pip
  - pip:
      - dust-extinction>=1.5
      - --editable .

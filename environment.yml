name: bedlab
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - glpk>=5.0
  - charset-normalizer>=3.3
  - defusedxml>=0.7
  - highspy>=1.11
  - ipywidgets>=8.1
  - jinja2>=3.1
  - joblib>=1.4
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - nbformat>=5.10
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - pillow>=10
  - pyomo>=6.9
  - python-dateutil>=2.9
  - scipy>=1.13
  - tomli-w>=1.0
  - tqdm>=4.66
  - voila>=0.5.8
  - pip

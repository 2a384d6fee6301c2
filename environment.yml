name: bedlab
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - glpk>=5.0
  - anywidget>=0.9
  - chardet>=7.4
  - dateparser>=1.2
  - defusedxml>=0.7
  - ipywidgets>=8.1
  - jinja2>=3.1
  - joblib>=1.4
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - mistune>=3
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=2.0
  - openpyxl>=3.1.5
  - pandas>=2.2
  - pillow>=10
  - pyomo>=6.9
  - scipy>=1.13
  - simpy>=4.1
  - tomli-w>=1.0
  - tqdm>=4.66
  - voila>=0.5.8
  # The tests
  - dask>=2024.8
  - hypothesis
  - nbconvert
  - nbgrader>=0.9.5
  - nbval>=0.11
  - psutil
  - pytest>=8.1
  - pytest-xdist
  - py-rattler
  - python-build
  - pyyaml
  - xlwt
  - pip
  - pip:
      # From their makers, since bedlab needs their latest releases.
      - highspy>=1.16
      - python-calamine>=0.12

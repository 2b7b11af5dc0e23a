# All that nasp-mpi needs to be built, run and tested without root. jobs/conda.sh creates it and installs into it.
name: nasp
channels:
  - conda-forge
  - nodefaults
dependencies:
  # The program
  - c-compiler
  - cxx-compiler
  - cmake >=3.25
  - ninja
  - pkg-config
  - openmpi
  - libboost-devel
  - libboost-mpi
  - eigen
  - coin-or-cbc
  - hdf5
  - cli11
  - nlohmann_json
  - fmt
  - gmp
  - zlib
  - bzip2
  # The Python package
  - python >=3.10
  - pip
  - pybind11
  - pandas
  - matplotlib-base
  # The tests
  - make
  - gtest
  - gmock
  - pytest
  - scipy
  - h5py
  - jsonschema
  - mpi4py

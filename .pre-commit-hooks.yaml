- id: clapeyron-check
  name: check saturation routines
  description: Finds vapor-pressure routines in Fortran, C, C++ and Python, and checks their constants, slopes and inverses.
  language: python
  entry: clapeyron-check scan
  # A routine takes constants from files that did not change, so whole folders are scanned.
  args: [.]
  pass_filenames: false
  files: (?i)\.(f|for|ftn|f77|f90|f95|f03|f08|fpp|fh|h90|inc|h|c|cc|cpp|cxx|hpp|hh|hxx|cu|cuh|ino|py)$

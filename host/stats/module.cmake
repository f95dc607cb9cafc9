target_sources(forewatch_core PRIVATE
  stats/calibration.c stats/describe.c stats/exact.c stats/histogram.c stats/law.c stats/moments.c
  stats/occupancy.c stats/sequence.c stats/sites.c stats/special.c stats/walk.c)
target_link_libraries(forewatch_core PRIVATE PkgConfig::GSL)

forewatch_suite(stats stats/calibration.c stats/coverage.c stats/describe.c stats/exact.c
                stats/special.c)

set(checks simulate/forecasts.c simulate/reference.c simulate/specimen.c simulate/trials.c)
forewatch_suite(simulate ${checks}
  simulate/test_forecast.c simulate/test_openmp.c simulate/test_regimes.c)
if(FOREWATCH_OPENCL AND OpenCL_FOUND)
  forewatch_suite(opencl ${checks} simulate/test_opencl.c)
endif()

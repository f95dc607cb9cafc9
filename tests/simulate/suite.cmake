set(checks simulate/forecasts.c simulate/reference.c simulate/specimen.c simulate/trials.c)
forewatch_suite(simulate ${checks}
  simulate/test_benchmark.c simulate/test_forecast.c simulate/test_openmp.c simulate/test_regimes.c)

if(FOREWATCH_OPENCL AND OpenCL_FOUND)
  forewatch_suite(opencl ${checks} simulate/test_opencl.c)
endif()

find_path(SIMDE_INCLUDE_DIR simde/x86/avx512.h)
if(SIMDE_INCLUDE_DIR)
  forewatch_suite(emulated ${checks} simulate/test_emulated_avx512.c)
  target_compile_definitions(test_emulated PRIVATE FOREWATCH_NO_UNROLLING)
  target_compile_options(test_emulated PRIVATE -O1 -Wno-psabi)
endif()

add_executable(fingerprint EXCLUDE_FROM_ALL simulate/fingerprint.c)
target_link_libraries(fingerprint PRIVATE forewatch_core)

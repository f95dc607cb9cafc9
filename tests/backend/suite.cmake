forewatch_suite(openmp backend/test_openmp.c backend/test_choice.c)

if(FOREWATCH_OPENCL AND OpenCL_FOUND)
  forewatch_suite(opencl backend/test_opencl.c backend/test_opencl_policy.c)
  # The system tests build this themselves. The target gives the linters its flags.
  add_library(opencl_shim MODULE EXCLUDE_FROM_ALL planted/opencl_shim.c)
endif()

find_path(SIMDE_INCLUDE_DIR simde/x86/avx512.h)
if(SIMDE_INCLUDE_DIR)
  forewatch_suite(emulated backend/test_emulated_avx512.c)
  target_compile_definitions(test_emulated PRIVATE FOREWATCH_NO_UNROLLING)
  target_compile_options(test_emulated PRIVATE -O1 -Wno-psabi)
endif()

add_executable(fingerprint EXCLUDE_FROM_ALL backend/fingerprint.c)
target_link_libraries(fingerprint PRIVATE forewatch_core)

# Only these files may use wider instructions; processor.c decides at run time.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  target_compile_definitions(forewatch_core PUBLIC FOREWATCH_X86)
  set_source_files_properties(backend/openmp/avx2.c backend/openmp/policy/avx2.c
                              PROPERTIES COMPILE_OPTIONS "-mavx2")
  set_source_files_properties(backend/openmp/avx512.c backend/openmp/policy/avx512.c
                              PROPERTIES COMPILE_OPTIONS "-mavx512f;-mavx512bw")
else()
  list(FILTER sources EXCLUDE REGEX "/avx[0-9]+\\.c$")
endif()

if(FOREWATCH_OPENCL AND OpenCL_FOUND)
  target_link_libraries(forewatch_core PUBLIC OpenCL::OpenCL)
  list(REMOVE_ITEM sources backend/opencl/absent.c)
  forewatch_embed(forewatch_core FORECAST_SOURCE
    kernels/types.h kernels/forecast_step.h kernels/forecast.cl)
  forewatch_embed(forewatch_core SIMULATE_SOURCE
    kernels/types.h kernels/program.h kernels/slice.h kernels/lanes.h kernels/philox.h
    kernels/walk.h kernels/plain_walk.h kernels/world_step.h kernels/world_walk.h
    kernels/simulate.cl)
  forewatch_embed(forewatch_core EXPECTATION_SOURCE kernels/types.h kernels/expectation.cl)
  forewatch_embed(forewatch_core TABLE_SOURCE
    kernels/types.h kernels/program.h kernels/lanes.h kernels/philox.h kernels/walk.h
    kernels/world_step.h kernels/table.h kernels/table_walk.h kernels/table.cl)
else()
  list(FILTER sources EXCLUDE REGEX "/opencl/")
  list(APPEND sources backend/opencl/absent.c)
endif()

find_package(ZLIB REQUIRED)
target_sources(forewatch_core PRIVATE
  study/cases.c study/check.c study/cluster.c study/crew.c study/definition.c study/dotted.c
  study/identity.c study/journal.c study/launch.c study/lock.c study/destination.c study/record.c
  study/study.c study/summary.c study/summary_text.c study/sweep.c study/worker.c)
target_link_libraries(forewatch_core PUBLIC ZLIB::ZLIB rt)

if(MPI_C_FOUND)
  target_sources(forewatch_core PRIVATE study/transport_mpi.c)
  target_link_libraries(forewatch_core PRIVATE MPI::MPI_C)
else()
  target_sources(forewatch_core PRIVATE study/transport_none.c)
endif()

if(MPI_C_FOUND AND PROJECT_IS_TOP_LEVEL)
  add_executable(bench_study_messages EXCLUDE_FROM_ALL "${PROJECT_SOURCE_DIR}/bench/study_messages.c")
  target_link_libraries(bench_study_messages PRIVATE forewatch_core)
  set_target_properties(bench_study_messages PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
endif()

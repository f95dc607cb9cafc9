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

forewatch_suite(study
  study/aggregate.c study/cases.c study/files.c study/format_1.c study/scratch.c study/sweep.c)

# The system tests build this with mpicc. The target gives the linters its flags.
if(MPI_C_FOUND)
  add_executable(mpi_host EXCLUDE_FROM_ALL study/mpi_host.c)
  target_link_libraries(mpi_host PRIVATE forewatch::forewatch MPI::MPI_C)
endif()

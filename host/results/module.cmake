target_sources(forewatch_core PRIVATE results/devices.c)
target_sources(forewatch_core PRIVATE
  results/json.c results/json_evaluation.c results/json_print.c results/summary.c
  results/summary_exposures.c results/summary_statistics.c results/summary_table.c
  results/summary_timeline.c)
target_sources(forewatch_core PRIVATE
  results/aggregate.c results/columns.c results/csv.c results/design.c results/exact_text.c
  results/hdf5_load.c results/hdf5_reader.c results/hdf5_save.c results/hdf5_writer.c results/row.c
  results/store.c results/store_driver.c results/store_read.c results/store_write.c)
target_include_directories(forewatch_core SYSTEM PUBLIC ${HDF5_C_INCLUDE_DIRS})
target_link_libraries(forewatch_core PUBLIC ${HDF5_C_HL_LIBRARIES} ${HDF5_C_LIBRARIES})
target_sources(forewatch_core PRIVATE results/graph_summary.c)

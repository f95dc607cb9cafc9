target_sources(forewatch_core PRIVATE results/devices.c)
target_sources(forewatch_core PRIVATE
  results/json.c results/json_evaluation.c results/json_print.c results/summary.c
  results/summary_exposures.c results/summary_statistics.c results/summary_table.c
  results/summary_timeline.c)

forewatch_suite(study
  study/aggregate.c study/cases.c study/files.c study/format_1.c study/scratch.c study/sweep.c)

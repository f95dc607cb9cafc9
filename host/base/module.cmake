target_sources(forewatch_core PRIVATE
  base/atomic_file.c base/clock.c base/error.c base/memory.c base/monitor.c base/random.c
  base/text.c)
target_sources(forewatch_core PRIVATE base/file_io.c)

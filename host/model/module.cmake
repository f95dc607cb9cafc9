target_sources(forewatch_core PRIVATE model/dynamics.c model/graph.c model/placement.c model/scenario.c)
target_sources(forewatch_core PRIVATE
  model/components.c model/generate_graph.c model/generate_tasks.c model/start_noise.c)

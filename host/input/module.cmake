target_sources(forewatch_core PRIVATE
  input/cache.c input/decode.c input/field.c input/graph_file.c input/graph_json.c
  input/json_text.c input/movingai.c input/names.c input/network.c input/number.c
  input/read_adversaries.c input/read_dynamics.c input/read_edge_values.c input/read_graph.c
  input/read_plan.c input/read_regimes.c input/read_robots.c input/read_scenario.c
  input/read_support.c input/reader.c input/tasks.c input/write_scenario.c)

pkg_check_modules(EXPAT REQUIRED IMPORTED_TARGET expat)
find_path(CSV_INCLUDE_DIR csv.h REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)
target_include_directories(forewatch_core SYSTEM PRIVATE "${CSV_INCLUDE_DIR}")
target_link_libraries(forewatch_core PRIVATE PkgConfig::EXPAT PkgConfig::IGRAPH "${CSV_LIBRARY}")

target_sources(forewatch_core PRIVATE
  input/cache.c input/decode.c input/describe.c input/edge_check.c input/edge_header.c
  input/edge_list.c input/edge_rows.c input/field.c input/gml.c input/gml_scan.c
  input/graph_file.c input/graph_json.c input/graphml.c input/graphml_keys.c input/json_build.c
  input/json_text.c input/layout.c input/layout_igraph.c input/layout_sketch.c input/movingai.c
  input/names.c input/network.c input/number.c input/patrolling.c input/read_adversaries.c
  input/read_dynamics.c input/read_edge_values.c input/read_graph.c input/read_plan.c
  input/read_regimes.c input/read_robots.c input/read_scenario.c input/read_support.c
  input/reader.c input/starter.c input/table.c input/table_delimiter.c input/tasks.c
  input/write_scenario.c input/xml.c)

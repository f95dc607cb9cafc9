# Everything behind the public API. The shared library and the tests both link this archive.
add_library(forewatch_core STATIC)
target_include_directories(forewatch_core
  PUBLIC "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/host" "${PROJECT_SOURCE_DIR}")
target_include_directories(forewatch_core SYSTEM PUBLIC "${RANDOM123_INCLUDE_DIR}")
target_compile_definitions(forewatch_core PUBLIC FOREWATCH_VERSION="${PROJECT_VERSION}")
target_link_libraries(forewatch_core PUBLIC OpenMP::OpenMP_C Threads::Threads PkgConfig::JANSSON m)

# In the order in which data flows: a module includes only those before it. Every C file in its
# folder is compiled, unless its module.cmake takes some out of `sources`.
foreach(module base model simulate backend forecast support stats planner policy parallel
               pipeline result read write study benchmark api cli)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" ${module}/*.c)
  include(${module}/module.cmake OPTIONAL)
  target_sources(forewatch_core PRIVATE ${sources})
endforeach()

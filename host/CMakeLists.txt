# Everything behind the public API. The shared library and the tests both link this archive.
add_library(forewatch_core STATIC)
target_include_directories(forewatch_core
  PUBLIC "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/host" "${PROJECT_SOURCE_DIR}")
target_include_directories(forewatch_core SYSTEM PUBLIC "${RANDOM123_INCLUDE_DIR}")
target_compile_definitions(forewatch_core PUBLIC FOREWATCH_VERSION="${PROJECT_VERSION}")
target_link_libraries(forewatch_core PUBLIC OpenMP::OpenMP_C Threads::Threads PkgConfig::JANSSON m)

# In the order in which data flows: a module includes only those before it.
foreach(module base model backend forecast support plan simulate stats pipeline input results study
               report benchmark api cli)
  include(${module}/module.cmake)
endforeach()

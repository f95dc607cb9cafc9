cmake_minimum_required(VERSION 3.22)
project(embed LANGUAGES C)

set(FOREWATCH_GIT_URL "" CACHE STRING "Build Forewatch from this repository; else use the installed one")
set(FOREWATCH_GIT_TAG main CACHE STRING "The branch, tag or commit to build")

if(FOREWATCH_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(forewatch GIT_REPOSITORY "${FOREWATCH_GIT_URL}" GIT_TAG "${FOREWATCH_GIT_TAG}")
  FetchContent_MakeAvailable(forewatch)
else()
  find_package(forewatch 1.0 REQUIRED)
endif()

add_executable(embed main.c)
target_link_libraries(embed PRIVATE forewatch::forewatch)

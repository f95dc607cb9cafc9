# Not a test to pass: .ci/sanitize runs it to see that faults are reported.
if(FOREWATCH_SANITIZE)
  add_executable(planted_faults planted/faults.c)
  target_link_libraries(planted_faults PRIVATE PkgConfig::CRITERION)
endif()

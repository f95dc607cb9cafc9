# forewatch_embed(TARGET SYMBOL FILE...) compiles the files, joined in order, into TARGET as the
# NUL-terminated `const char SYMBOL[]`, so that the program looks for nothing at run time.
if(CMAKE_SCRIPT_MODE_FILE)
  string(REPLACE "|" ";" INPUTS "${INPUTS}")
  set(bytes "")
  foreach(input IN LISTS INPUTS)
    file(READ "${input}" hex HEX)
    string(APPEND bytes "${hex}")
  endforeach()
  string(REGEX REPLACE "(..)" "'\\\\x\\1'," bytes "${bytes}")
  file(WRITE "${OUTPUT}" "extern const char ${SYMBOL}[];\nconst char ${SYMBOL}[] = {${bytes}0};\n")
  return()
endif()

function(forewatch_embed target symbol)
  list(TRANSFORM ARGN PREPEND "${PROJECT_SOURCE_DIR}/" OUTPUT_VARIABLE inputs)
  list(JOIN inputs "|" joined)
  set(output "${PROJECT_BINARY_DIR}/embedded/${symbol}.c")
  add_custom_command(
    OUTPUT "${output}"
    COMMAND "${CMAKE_COMMAND}" "-DSYMBOL=${symbol}" "-DOUTPUT=${output}" "-DINPUTS=${joined}"
            -P "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
    DEPENDS ${inputs} "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
    VERBATIM)
  target_sources(${target} PRIVATE "${output}")
endfunction()

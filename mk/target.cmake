# Sets `result` to the Rust target of the project's C compiler, or to nothing for this machine's.
function(pkm_detect_target result)
  # Firmware projects often choose their processor with add_compile_options.
  get_directory_property(options COMPILE_OPTIONS)
  string(GENEX_STRIP "${options}" options)
  list(FILTER options INCLUDE REGEX "^(-m|--target=)")

  if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
    list(APPEND options -fno-lto)
  endif()

  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  set(probe "${PROJECT_BINARY_DIR}/target-probe")
  try_compile(PKM_PROBE_COMPILED "${probe}" "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/target.c"
    COMPILE_DEFINITIONS ${options}
    COPY_FILE "${probe}.a")
  set(found "")
  if(PKM_PROBE_COMPILED)
    file(STRINGS "${probe}.a" found REGEX "pkm-target\\[.*\\]")
    list(TRANSFORM found REPLACE ".*pkm-target\\[([^]]*)\\].*" "\\1")
    list(REMOVE_DUPLICATES found)
  endif()

  list(LENGTH found count)
  if(count GREATER 1)
    message(FATAL_ERROR "pkm builds for one processor at a time, not for ${found}. "
                        "Build for each, and join the results with lipo.")
  elseif(count EQUAL 0 AND CMAKE_CROSSCOMPILING)
    message(FATAL_ERROR "pkm cannot tell the Rust target of ${CMAKE_C_COMPILER}. "
                        "Set PKM_TARGET to one that `rustc --print target-list` shows.")
  endif()
  set(${result} "${found}" PARENT_SCOPE)
endfunction()

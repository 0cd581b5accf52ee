# For FetchContent and add_subdirectory: builds the library with Cargo, and gives pkm::static and
# pkm::pkm, which is the shared library if BUILD_SHARED_LIBS is on. To install pkm, use make.

cmake_minimum_required(VERSION 3.18)

set(header "${CMAKE_CURRENT_SOURCE_DIR}/include/pkm.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")
file(STRINGS "${header}" version REGEX "^#define PKM_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")

project(pkm VERSION ${version} LANGUAGES C)

set(PKM_TARGET "" CACHE STRING "The Rust target; by default, that of the C compiler")
set(PKM_FEATURES "models paper" CACHE STRING "The optional parts to build")
set(PKM_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")

# Both run on this machine, so a toolchain file's search paths do not apply.
find_program(PKM_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin"
  NO_CMAKE_FIND_ROOT_PATH)
find_program(PKM_SH sh PATHS "$ENV{ProgramFiles}/Git/bin" NO_CMAKE_FIND_ROOT_PATH)
if(NOT PKM_CARGO)
  message(FATAL_ERROR "pkm needs Rust's cargo to build. Install Rust, or set PKM_CARGO.")
elseif(NOT PKM_SH)
  message(FATAL_ERROR "pkm needs a POSIX shell to build. Install Git for Windows, or set PKM_SH.")
endif()

include(mk/target.cmake)
set(target "${PKM_TARGET}")
if(NOT target)
  pkm_detect_target(target)
endif()

# The names that mk/library.sh will give the libraries.
execute_process(
  COMMAND "${CMAKE_COMMAND}" -E env "CARGO=${PKM_CARGO}" "${PKM_SH}" -c [[
    . mk/toolchain.sh && select_target "$1" &&
    printf '%s\073' "$target" "$static" "$shared" "$soname" "$linked"]] sh "${target}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" OUTPUT_VARIABLE names)
foreach(name target static shared soname linked)
  list(POP_FRONT names ${name})
endforeach()
message(STATUS "pkm: building for ${target}")

# Each choice has a folder of its own, so that a change of either builds again.
string(MAKE_C_IDENTIFIER "${target}-${PKM_FEATURES}" choice)
set(out "${PROJECT_BINARY_DIR}/${choice}")
set(files "${out}/lib/${static}")
add_library(pkm_static STATIC IMPORTED GLOBAL)
set_target_properties(pkm_static PROPERTIES IMPORTED_LOCATION "${out}/lib/${static}")
add_library(pkm::static ALIAS pkm_static)

if(BUILD_SHARED_LIBS AND shared)
  add_library(pkm_shared SHARED IMPORTED GLOBAL)
  if(shared MATCHES "\\.dll$")
    list(APPEND files "${out}/bin/${shared}" "${out}/lib/${linked}")
    set_target_properties(pkm_shared PROPERTIES
      IMPORTED_LOCATION "${out}/bin/${shared}" IMPORTED_IMPLIB "${out}/lib/${linked}")
  else()
    list(APPEND files "${out}/lib/${shared}")
    if(APPLE)
      set(soname "@rpath/${soname}")
    endif()
    set_target_properties(pkm_shared PROPERTIES
      IMPORTED_LOCATION "${out}/lib/${shared}" IMPORTED_SONAME "${soname}")
  endif()
  set(chosen pkm_shared)
else()
  set(chosen pkm_static)
endif()
add_library(pkm::pkm ALIAS ${chosen})

# The project's own tools link the shared library, told of the target as CMake would tell them.
set(flags "${CMAKE_C_FLAGS} ${CMAKE_SHARED_LINKER_FLAGS}")
if(CMAKE_C_COMPILER_TARGET)
  string(APPEND flags " --target=${CMAKE_C_COMPILER_TARGET}")
endif()
if(CMAKE_SYSROOT)
  string(APPEND flags " --sysroot=${CMAKE_SYSROOT}")
endif()
set(tools "CARGO=${PKM_CARGO}" "CC=${CMAKE_C_COMPILER} ${CMAKE_C_COMPILER_ARG1}" "LDFLAGS=${flags}")
foreach(tool AR OBJCOPY)
  if(CMAKE_${tool})
    list(APPEND tools "${tool}=${CMAKE_${tool}}")
  endif()
endforeach()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.rs crates/pkm-core/src/*.rs)
string(REPLACE ";" " " features "${PKM_FEATURES}")

# Always a release build: the only one that is fast and holds no std.
add_custom_command(
  OUTPUT ${files}
  COMMAND "${CMAKE_COMMAND}" -E env ${tools} "CARGO_TARGET_DIR=${PKM_CARGO_TARGET_DIR}"
          "${PKM_SH}" mk/library.sh "${target}" "${out}" "${features}"
  DEPENDS ${sources} "${header}" Cargo.toml Cargo.lock mk/library.sh mk/toolchain.sh
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building pkm with Cargo"
  USES_TERMINAL VERBATIM)
add_custom_target(pkm_build ALL DEPENDS ${files})

foreach(library pkm_static ${chosen})
  target_include_directories(${library} INTERFACE "${PROJECT_SOURCE_DIR}/include")
  add_dependencies(${library} pkm_build)
endforeach()

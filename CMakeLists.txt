# For FetchContent and add_subdirectory: builds the library with Cargo, and gives pkm::static and
# pkm::pkm, which is the shared library if BUILD_SHARED_LIBS is on. To install pkm, use make.

cmake_minimum_required(VERSION 3.18)

set(header "${CMAKE_CURRENT_SOURCE_DIR}/include/pkm.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")
file(STRINGS "${header}" version REGEX "^#define PKM_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")

project(pkm VERSION ${version} LANGUAGES C)

if(CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "pkm's CMakeLists.txt builds for the host only. For a microcontroller, see "
                      "docs/firmware.md; for another system, docs/install.md.")
endif()

find_program(PKM_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT PKM_CARGO)
  message(FATAL_ERROR "pkm needs Rust's cargo to build. Install Rust, or set PKM_CARGO.")
endif()

set(lib "${PROJECT_BINARY_DIR}/lib")
set(soname libpkm.so.${PROJECT_VERSION_MAJOR})
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.rs crates/pkm-core/src/*.rs)

# Always a release build: the only one that is fast and holds no std.
add_custom_command(
  OUTPUT "${lib}/libpkm.a" "${lib}/libpkm.so.${version}" "${lib}/${soname}"
  COMMAND "${PKM_CARGO}" build --release --locked --target-dir "${PROJECT_BINARY_DIR}/cargo"
  COMMAND "${CMAKE_COMMAND}" -E env "CC=${CMAKE_C_COMPILER}" "AR=${CMAKE_AR}" sh mk/packaging/link.sh
          "${PROJECT_BINARY_DIR}/cargo/release/libpkm.a" "${header}" "${lib}"
  DEPENDS ${sources} "${header}" Cargo.toml Cargo.lock mk/packaging/link.sh
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building pkm with Cargo"
  USES_TERMINAL VERBATIM)
add_custom_target(pkm_build ALL DEPENDS "${lib}/libpkm.a")

add_library(pkm_static STATIC IMPORTED GLOBAL)
set_target_properties(pkm_static PROPERTIES IMPORTED_LOCATION "${lib}/libpkm.a")

add_library(pkm_shared SHARED IMPORTED GLOBAL)
set_target_properties(pkm_shared PROPERTIES
  IMPORTED_LOCATION "${lib}/libpkm.so.${version}"
  IMPORTED_SONAME ${soname})

foreach(target pkm_static pkm_shared)
  target_include_directories(${target} INTERFACE "${PROJECT_SOURCE_DIR}/include")
  add_dependencies(${target} pkm_build)
endforeach()

add_library(pkm::static ALIAS pkm_static)
if(BUILD_SHARED_LIBS)
  add_library(pkm::pkm ALIAS pkm_shared)
else()
  add_library(pkm::pkm ALIAS pkm_static)
endif()

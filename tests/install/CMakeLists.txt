# A user's project: with PKM_URL it fetches pkm, and otherwise finds it installed.

cmake_minimum_required(VERSION 3.18)
project(user LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 17)
add_compile_options(-Wall -Wextra -Werror)

if(PKM_URL)
  include(FetchContent)
  FetchContent_Declare(pkm GIT_REPOSITORY "${PKM_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(pkm)
else()
  find_package(pkm ${PKM_WANTED} REQUIRED)
  # A second call, as from a dependency, must do no harm.
  find_package(pkm REQUIRED)
endif()

add_executable(c search.c)
target_link_libraries(c PRIVATE pkm::pkm m)

add_executable(cpp search.cpp)
target_link_libraries(cpp PRIVATE pkm::pkm)

add_executable(static search.c)
target_link_libraries(static PRIVATE pkm::static m)

# Windows looks for a DLL beside the program.
if(WIN32)
  add_custom_command(TARGET c POST_BUILD
    COMMAND "${CMAKE_COMMAND}" -E copy $<TARGET_FILE:pkm::pkm> $<TARGET_FILE_DIR:c>)
endif()

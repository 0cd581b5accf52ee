# Builds the examples, as a firmware project that holds a copy of pkm would.
cmake_minimum_required(VERSION 3.20)

set(CMAKE_TOOLCHAIN_FILE ${CMAKE_CURRENT_SOURCE_DIR}/cortex_m4.cmake CACHE FILEPATH "Or rv32imc.cmake")
project(pkm_firmware_examples C)

# With -Dpkm_DIR=..., a library that is already built is used instead.
if(pkm_DIR)
  find_package(pkm REQUIRED)
else()
  add_subdirectory(../.. pkm)
endif()

foreach(example radio sensor)
  add_executable(${example}.elf ${example}.c ${BOARD}.c semihosting.c memory.c)
  target_link_libraries(${example}.elf pkm::pkm gcc)
  target_link_options(${example}.elf PRIVATE
    -nostdlib -T${CMAKE_CURRENT_SOURCE_DIR}/${BOARD}.ld -Wl,--gc-sections,-z,noexecstack)
endforeach()

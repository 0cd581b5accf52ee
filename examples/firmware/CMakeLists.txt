# Builds the examples for a Cortex-M4, as a firmware project that holds a copy of pkm would.
cmake_minimum_required(VERSION 3.20)

# What a toolchain file would say.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER arm-none-eabi-gcc)
set(CMAKE_C_FLAGS_INIT "-mcpu=cortex-m4 -O2 -ffreestanding")
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(pkm_firmware_examples C)

set(PKM ${CMAKE_CURRENT_SOURCE_DIR}/../..)
set(PKM_LIB ${CMAKE_CURRENT_BINARY_DIR}/libpkm.a)
add_custom_target(pkm_archive BYPRODUCTS ${PKM_LIB}
  COMMAND make -C ${PKM} firmware TARGET=thumbv7em-none-eabi FIRMWARE_LIB=${PKM_LIB})
add_library(pkm STATIC IMPORTED)
set_target_properties(pkm PROPERTIES
  IMPORTED_LOCATION ${PKM_LIB} INTERFACE_INCLUDE_DIRECTORIES ${PKM}/include)
add_dependencies(pkm pkm_archive)

foreach(example radio sensor)
  add_executable(${example}.elf ${example}.c cortex_m.c memory.c)
  target_link_libraries(${example}.elf pkm gcc)
  target_link_options(${example}.elf PRIVATE
    -nostdlib -T${CMAKE_CURRENT_SOURCE_DIR}/cortex_m.ld -Wl,--gc-sections,-z,noexecstack)
endforeach()

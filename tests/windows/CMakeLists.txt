# The C and C++ tests that need nothing of POSIX, against the DLL and against the static library.
cmake_minimum_required(VERSION 3.18)
project(windows_tests C CXX)
enable_testing()

add_subdirectory(../.. opsquares)

add_library(bcryptprimitives SHARED process_prng.c)
set_target_properties(bcryptprimitives PROPERTIES PREFIX "")

foreach(source abi.c api.c results.c wrapper.cpp)
  foreach(library opsquares static)
    string(REGEX REPLACE "\\..*" "_${library}" name ${source})
    add_executable(${name} ../../c_tests/${source})
    target_compile_options(${name} PRIVATE -O1 -Wall -Wextra -Werror)
    target_link_libraries(${name} opsquares::${library} -static-libgcc -static-libstdc++)
    add_test(NAME ${name} COMMAND ${name})
  endforeach()
endforeach()

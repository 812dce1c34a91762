cmake_minimum_required(VERSION 3.18)
project(midi_shapes CXX)

find_package(opsquares 1 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(smf REQUIRED IMPORTED_TARGET smf glib-2.0)

add_executable(midi_shapes midi_shapes.cpp)
target_compile_features(midi_shapes PRIVATE cxx_std_17)
target_link_libraries(midi_shapes opsquares::opsquares PkgConfig::smf)

cmake_minimum_required(VERSION 3.18)
project(midi_shapes CXX)

find_package(opsquares 2 REQUIRED)

add_executable(midi_shapes
    drums.cpp hints.cpp lines.cpp melody.cpp midi_file.cpp midi_shapes.cpp notation.cpp phrases.cpp timeline.cpp)
target_compile_features(midi_shapes PRIVATE cxx_std_17)
target_link_libraries(midi_shapes opsquares::opsquares)

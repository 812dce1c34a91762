cmake_minimum_required(VERSION 3.18)
project(dna_to_bed C)

find_package(opsquares 2 REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(htslib REQUIRED IMPORTED_TARGET htslib)

add_executable(dna_to_bed batches.c dna_to_bed.c names.c options.c records.c rows.c structure.c unit.c)
target_link_libraries(dna_to_bed opsquares::opsquares PkgConfig::htslib Threads::Threads)

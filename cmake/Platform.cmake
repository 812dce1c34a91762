# Finds Rust, and sets the libraries' file names on this platform:
#   cargo_shared, cargo_static, cargo_import   as Cargo writes them
#   shared_file, soname                        the shared library, and the name that loaders use
#   system_libraries                           what a program that links statically also needs

find_program(OPSQUARES_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin")
if(NOT OPSQUARES_CARGO)
  message(FATAL_ERROR "Building opsquares needs Rust's cargo. Install Rust with rustup, or use a binary package.")
endif()
get_filename_component(cargo_folder "${OPSQUARES_CARGO}" DIRECTORY)
find_program(OPSQUARES_RUSTC rustc HINTS "${cargo_folder}" REQUIRED)

set(OPSQUARES_RUST_TARGET "" CACHE STRING "Rust's target triple, if it is not this machine's")
set(target_flag "")
if(OPSQUARES_RUST_TARGET)
  set(target_flag --target "${OPSQUARES_RUST_TARGET}")
elseif(CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "To cross-compile opsquares, set OPSQUARES_RUST_TARGET to Rust's target triple.")
endif()

set(cargo_static libopsquares.a)
set(cargo_import "")
if(WIN32)
  set(cargo_shared opsquares.dll)
  set(shared_file opsquares.dll)
  set(soname "")
  if(MSVC)
    set(cargo_static opsquares.lib)
    set(cargo_import opsquares.dll.lib)
  else()
    set(cargo_import libopsquares.dll.a)
  endif()
elseif(APPLE)
  set(cargo_shared libopsquares.dylib)
  set(shared_file libopsquares.${PROJECT_VERSION}.dylib)
  set(soname libopsquares.${PROJECT_VERSION_MAJOR}.dylib)
else()
  set(cargo_shared libopsquares.so)
  set(shared_file libopsquares.so.${PROJECT_VERSION})
  set(soname libopsquares.so.${PROJECT_VERSION_MAJOR})
endif()

# The library links to nothing beyond Rust's standard library, so an empty crate has the same list.
file(WRITE "${PROJECT_BINARY_DIR}/probe/probe.rs" "")
execute_process(
  COMMAND "${OPSQUARES_RUSTC}" probe.rs --crate-type staticlib --color never --print native-static-libs ${target_flag}
  WORKING_DIRECTORY "${PROJECT_BINARY_DIR}/probe" ERROR_VARIABLE notes)
file(REMOVE_RECURSE "${PROJECT_BINARY_DIR}/probe")
if(NOT notes MATCHES "native-static-libs: ([^\r\n]*)")
  message(FATAL_ERROR "rustc did not list the system libraries:\n${notes}")
endif()
string(REPLACE " " ";" system_libraries "${CMAKE_MATCH_1}")
string(REPLACE "-framework;" "-framework " system_libraries "${system_libraries}")
# The compiler adds its own runtime, in the form that suits the program: -static has no libgcc_s.
list(FILTER system_libraries EXCLUDE REGEX "^(-lgcc_s|/defaultlib:.*|msvcrt(\\.lib)?)$")

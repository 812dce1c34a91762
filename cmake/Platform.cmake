# Finds Rust, and sets what depends on the platform:
#   cargo, rust_target                         the command, and the triple that it builds for
#   cargo_shared, cargo_static, cargo_import   the files, as Cargo writes them
#   shared_file, soname                        the shared library, and the name that loaders use
#   system_libraries                           what a program that links statically also needs

# The one on the PATH comes first, since it goes with the rustc there.
find_program(OPSQUARES_CARGO cargo PATHS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin")
if(NOT OPSQUARES_CARGO)
  message(FATAL_ERROR "Building opsquares needs Rust's cargo. Install Rust with rustup, or use a binary package.")
endif()

set(OPSQUARES_RUST_TARGET "" CACHE STRING "Rust's target triple, if it is not the one that Cargo would choose")
set(rust_target "${OPSQUARES_RUST_TARGET}")
set(cargo "${CMAKE_COMMAND}" -E env)
if(APPLE)
  if(CMAKE_OSX_ARCHITECTURES MATCHES ";")
    message(FATAL_ERROR "opsquares builds for one architecture at a time. Build each, and join them with lipo.")
  elseif(CMAKE_OSX_ARCHITECTURES AND NOT rust_target AND CMAKE_SYSTEM_NAME STREQUAL "Darwin")
    string(REPLACE arm64 aarch64 rust_target "${CMAKE_OSX_ARCHITECTURES}-apple-darwin")
  endif()
  if(CMAKE_OSX_DEPLOYMENT_TARGET)
    list(APPEND cargo "MACOSX_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET}")
  endif()
endif()
list(APPEND cargo "${OPSQUARES_CARGO}")

# An empty crate shows what Cargo's variables and configuration come to. The library links to nothing
# beyond Rust's standard library, so the two need the same system libraries.
set(probe "${PROJECT_BINARY_DIR}/probe")
file(WRITE "${probe}/Cargo.toml"
  "[package]\nname = 'probe'\nedition = '2021'\n[lib]\npath = 'probe.rs'\ncrate-type = ['staticlib']\n[workspace]\n")
file(WRITE "${probe}/probe.rs" "")
set(target_flag "")
if(rust_target)
  set(target_flag --target "${rust_target}")
endif()
execute_process(
  COMMAND ${cargo} rustc --release --color never --message-format json-render-diagnostics ${target_flag}
    --manifest-path "${probe}/Cargo.toml" --target-dir "${probe}/probe-output" -- --print native-static-libs
  WORKING_DIRECTORY "${PROJECT_BINARY_DIR}" OUTPUT_VARIABLE artifacts ERROR_VARIABLE notes)
file(REMOVE_RECURSE "${probe}")
if(NOT notes MATCHES "native-static-libs: ([^\r\n]*)")
  message(FATAL_ERROR "Cargo could not build an empty library:\n${notes}")
endif()
string(REPLACE " " ";" system_libraries "${CMAKE_MATCH_1}")
string(REPLACE "-framework;" "-framework " system_libraries "${system_libraries}")
# The compiler adds its own runtime, in the form that suits the program: -static has no libgcc_s.
list(FILTER system_libraries EXCLUDE REGEX "^(-lgcc_s|-lgcc_eh|/defaultlib:.*|msvcrt(\\.lib)?)$")

# Every build names its target, so that a later change to those settings cannot move its output.
string(REPLACE "\\\\" "/" artifacts "${artifacts}")
if(artifacts MATCHES "/probe/probe-output/([^/\"]+)/release/(libprobe\\.a|probe\\.lib)")
  if(NOT rust_target)
    set(rust_target "${CMAKE_MATCH_1}")
  endif()
elseif(CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "To cross-compile opsquares, set OPSQUARES_RUST_TARGET to Rust's target triple.")
else()
  execute_process(COMMAND ${cargo} -vV WORKING_DIRECTORY "${PROJECT_BINARY_DIR}" OUTPUT_VARIABLE about)
  string(REGEX MATCH "host: ([^\r\n]+)" host "${about}")
  set(rust_target "${CMAKE_MATCH_1}")
endif()
if(MINGW AND rust_target MATCHES "-msvc$" OR MSVC AND NOT rust_target MATCHES "-msvc$")
  message(FATAL_ERROR "Rust's target ${rust_target} does not suit this C compiler. Set OPSQUARES_RUST_TARGET.")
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

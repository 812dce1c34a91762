# Runs Cargo, and lays the libraries out in the build tree as they will be installed.

# A host's debug build still gets the optimised library: unoptimised, it is far too slow to use.
if(is_top_level AND CMAKE_BUILD_TYPE STREQUAL "Debug")
  set(profile_flag "")
  set(profile debug)
else()
  set(profile_flag --release)
  set(profile release)
endif()

set(cargo_output "${PROJECT_BINARY_DIR}/cargo/${rust_target}/${profile}")
set(built "${PROJECT_BINARY_DIR}/lib")
file(MAKE_DIRECTORY "${built}")

set(copy "${CMAKE_COMMAND}" -E copy_if_different)
set(products "${built}/${shared_file}" "${built}/${cargo_static}")
if(WIN32)
  list(APPEND products "${built}/${cargo_import}")
  set(lay_out
    COMMAND ${copy} "${cargo_output}/${cargo_import}" "${built}"
    COMMAND ${copy} "${cargo_output}/${cargo_static}" "${built}")
else()
  # Each profile keeps its own, since a file's age says nothing about the other's.
  set(sealed "${cargo_output}/sealed.a")
  set(apple_cc "")
  if(APPLE)
    string(REGEX REPLACE "-.*" "" architecture "${rust_target}")
    string(REPLACE aarch64 arm64 architecture "${architecture}")
    set(apple_cc "${CMAKE_C_COMPILER}|-arch|${architecture}")
    if(CMAKE_OSX_DEPLOYMENT_TARGET)
      string(APPEND apple_cc "|-mmacosx-version-min=${CMAKE_OSX_DEPLOYMENT_TARGET}")
    endif()
  endif()
  set(lay_out
    COMMAND "${CMAKE_COMMAND}" -E create_symlink ${shared_file} "${built}/${soname}"
    COMMAND "${CMAKE_COMMAND}" -E create_symlink ${soname} "${built}/${cargo_shared}"
    COMMAND "${CMAKE_COMMAND}" "-DINPUT=${cargo_output}/${cargo_static}" "-DOUTPUT=${sealed}"
      "-DHEADER=${PROJECT_SOURCE_DIR}/include/opsquares.h" "-DAPPLE_CC=${apple_cc}" "-DLINKER=${CMAKE_LINKER}"
      "-DOBJCOPY=${CMAKE_OBJCOPY}" "-DAR=${CMAKE_AR}" -P "${CMAKE_CURRENT_LIST_DIR}/SealArchive.cmake"
    COMMAND ${copy} "${sealed}" "${built}/${cargo_static}")
endif()

# It always runs, since Cargo knows best what is out of date.
add_custom_target(opsquares_build ALL
  COMMAND ${cargo} build --lib --locked ${profile_flag} --target "${rust_target}"
    --manifest-path "${PROJECT_SOURCE_DIR}/Cargo.toml" --target-dir "${PROJECT_BINARY_DIR}/cargo"
  COMMAND ${copy} "${cargo_output}/${cargo_shared}" "${built}/${shared_file}"
  ${lay_out}
  BYPRODUCTS ${products}
  COMMENT "Building opsquares with Cargo"
  USES_TERMINAL VERBATIM)

configure_file("${CMAKE_CURRENT_LIST_DIR}/opsquaresTargets.cmake.in" opsquaresTargets.cmake @ONLY)
include("${PROJECT_BINARY_DIR}/opsquaresTargets.cmake")
_opsquares_add_targets("${PROJECT_SOURCE_DIR}/include" "${built}" "${built}" GLOBAL)
add_dependencies(opsquares::opsquares opsquares_build)
add_dependencies(opsquares::static opsquares_build)

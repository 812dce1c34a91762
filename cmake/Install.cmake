# Installs the package. Nothing in it names the prefix, so it can be moved.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(FILES include/opsquares.h include/opsquares.hpp TYPE INCLUDE)
install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/opsquares")
install(FILES "${built}/${cargo_static}" TYPE LIB)
if(WIN32)
  install(PROGRAMS "${built}/${shared_file}" TYPE BIN)
  install(FILES "${built}/${cargo_import}" TYPE LIB)
else()
  install(PROGRAMS "${built}/${shared_file}" TYPE LIB)
  install(FILES "${built}/${soname}" "${built}/${cargo_shared}" TYPE LIB)
endif()

set(package "${PROJECT_BINARY_DIR}/package")
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/opsquares")
configure_package_config_file("${CMAKE_CURRENT_LIST_DIR}/opsquaresConfig.cmake.in" "${package}/opsquaresConfig.cmake"
  INSTALL_DESTINATION "${package_dir}"
  PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_BINDIR)
write_basic_package_version_file("${package}/opsquaresConfigVersion.cmake" COMPATIBILITY SameMajorVersion)
install(FILES "${package}/opsquaresConfig.cmake" "${package}/opsquaresConfigVersion.cmake"
  "${PROJECT_BINARY_DIR}/opsquaresTargets.cmake" DESTINATION "${package_dir}")

if(IS_ABSOLUTE "${CMAKE_INSTALL_LIBDIR}")
  set(pc_prefix "${CMAKE_INSTALL_PREFIX}")
else()
  file(RELATIVE_PATH up "/prefix/${CMAKE_INSTALL_LIBDIR}/pkgconfig" "/prefix")
  string(REGEX REPLACE "/$" "" pc_prefix "\${pcfiledir}/${up}")
endif()
foreach(folder INCLUDEDIR LIBDIR)
  set(pc_${folder} "${CMAKE_INSTALL_${folder}}")
  if(NOT IS_ABSOLUTE "${pc_${folder}}")
    string(PREPEND pc_${folder} "\${prefix}/")
  endif()
endforeach()
list(JOIN system_libraries " " pc_system_libraries)
configure_file("${CMAKE_CURRENT_LIST_DIR}/opsquares.pc.in" "${package}/opsquares.pc" @ONLY)
install(FILES "${package}/opsquares.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

if(is_top_level)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_SYSTEM_NAME "${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}")
  include(CPack)
endif()

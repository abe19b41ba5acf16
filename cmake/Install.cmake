include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/resched)

install(DIRECTORY include/resched TYPE INCLUDE)
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(TARGETS resched EXPORT resched-targets)
install(EXPORT resched-targets NAMESPACE resched:: DESTINATION ${package_dir})
if(TARGET resched_command)
  install(TARGETS resched_command OPTIONAL)  # The headers install without a build.
  install(DIRECTORY examples/recipes DESTINATION ${CMAKE_INSTALL_DATADIR}/resched
          USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)
  install(DIRECTORY examples/data/ DESTINATION ${CMAKE_INSTALL_DATADIR}/resched/examples)
  install(FILES ${PROJECT_BINARY_DIR}/resched.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 OPTIONAL)
  install(FILES ${PROJECT_BINARY_DIR}/resched.bash RENAME resched
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions OPTIONAL)
endif()

write_basic_package_version_file(resched-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
configure_package_config_file(cmake/resched-config.cmake.in resched-config.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_INCLUDEDIR)
install(FILES cmake/Compiled.cmake ${PROJECT_BINARY_DIR}/resched-config.cmake
              ${PROJECT_BINARY_DIR}/resched-config-version.cmake
        DESTINATION ${package_dir})

# The path is relative, so that a package can be unpacked anywhere.
file(RELATIVE_PATH pkgconfig_to_include
     ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/resched.pc.in resched.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/resched.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  find_program(RESCHED_SHLIBDEPS dpkg-shlibdeps)
  if(RESCHED_SHLIBDEPS)
    list(APPEND CPACK_GENERATOR DEB)
  endif()
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_DESCRIPTION "The command, the C++ headers, the manual, and scripts for clusters and tests.")
  set(CPACK_PACKAGE_CONTACT "The resched maintainers")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # For the recipes and the headers. The command runs without them.
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "jq, python3, libboost-dev, libeigen3-dev, nlohmann-json3-dev")
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "/build[^/]*/")
  include(CPack)
endif()

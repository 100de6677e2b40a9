# One library and one test program per folder. Sources are found by pattern, so a new file or a new
# estimator's folder needs no change to the build.

# slamscope_library(<name> <folder> [PUBLIC <target>...] [PRIVATE <target>...] [EXCLUDE <regex>]
#                   [<options of slamscope_sources>])
function(slamscope_library name folder)
  cmake_parse_arguments(arg "" "EXCLUDE" "PUBLIC;PRIVATE" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.h)
  if(arg_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX ${arg_EXCLUDE})
  endif()
  add_library(slamscope_${name} STATIC)
  add_library(slamscope::${name} ALIAS slamscope_${name})
  set_target_properties(slamscope_${name} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(slamscope_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_options(slamscope_${name} PRIVATE ${SLAMSCOPE_WARNINGS})
  target_link_libraries(slamscope_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  slamscope_sources(slamscope_${name} ${arg_UNPARSED_ARGUMENTS} SOURCES ${sources})
endfunction()

# slamscope_test_program(<name> <folder> <headers> <target>...) builds <name>_test.
function(slamscope_test_program name folder headers)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${name}_test)
  target_link_libraries(${name}_test PRIVATE checkout slamscope::model ${ARGN})
  set_target_properties(${name}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  slamscope_sources(${name}_test HEADERS ${headers} COLD SOURCES ${sources})
endfunction()

# slamscope_test(<name> <folder> <target>...) also lists its cases, with the label <name>.
function(slamscope_test name folder)
  slamscope_test_program(${name} ${folder} tests GTest::gmock_main ${ARGN})
  gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                       PROPERTIES LABELS ${name} TIMEOUT 900)
  set_property(DIRECTORY APPEND PROPERTY SLAMSCOPE_TEST_LISTS "\${${name}_test_TESTS}")
endfunction()

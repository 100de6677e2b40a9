# One library and one test program per folder. Sources are found by pattern, so a new file or a new
# estimator's folder needs no change to the build.

# slamscope_library(<name> <folder> [PUBLIC <target>...] [PRIVATE <target>...])
function(slamscope_library name folder)
  cmake_parse_arguments(arg "" "" "PUBLIC;PRIVATE" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.h)
  add_library(slamscope_${name} STATIC ${sources})
  add_library(slamscope::${name} ALIAS slamscope_${name})
  set_target_properties(slamscope_${name} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(slamscope_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_options(slamscope_${name} PRIVATE ${SLAMSCOPE_WARNINGS})
  target_link_libraries(slamscope_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()

# slamscope_test(<name> <folder> <target>...) builds <name>_test and labels its cases <name>.
function(slamscope_test name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${name}_test ${sources})
  target_link_libraries(${name}_test PRIVATE slamscope_test_support ${ARGN})
  set_target_properties(${name}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                       PROPERTIES LABELS ${name} TIMEOUT 900)
endfunction()

cmake_minimum_required(VERSION 3.25)
project(slamscope VERSION 0.1.0 DESCRIPTION "A debugger for visual SLAM" LANGUAGES CXX)

option(SLAMSCOPE_GUI "Build the window, which needs Qt 6" ON)
option(SLAMSCOPE_TESTS "Build the tests" ON)
option(SLAMSCOPE_WERROR "Treat compiler warnings in the source as errors" OFF)
set(SLAMSCOPE_APART "" CACHE STRING "Sources whose path matches this are compiled one by one")
set(SLAMSCOPE_SANITIZE "" CACHE STRING "Value for -fsanitize, such as address,undefined or thread")

include(cmake/toolchain.cmake)
include(cmake/compile_units.cmake)
include(cmake/targets.cmake)
include(cmake/scenarios.cmake)

include(cmake/dependencies.cmake)
pkg_check_modules(ffmpeg REQUIRED libavformat libavcodec libavutil)

add_subdirectory(core)
if(SLAMSCOPE_GUI)
  add_subdirectory(widgets)
endif()
add_subdirectory(app)
include(cmake/install.cmake)

if(SLAMSCOPE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

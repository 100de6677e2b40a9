cmake_minimum_required(VERSION 3.25)
project(slamscope VERSION 0.1.0 DESCRIPTION "A debugger for visual SLAM" LANGUAGES CXX)

option(SLAMSCOPE_GUI "Build the window, which needs Qt 6" ON)
option(SLAMSCOPE_TESTS "Build the tests" ON)
option(SLAMSCOPE_WERROR "Treat compiler warnings in the source as errors" OFF)
set(SLAMSCOPE_SANITIZE "" CACHE STRING "Value for -fsanitize, such as address,undefined or thread")

include(cmake/toolchain.cmake)
include(cmake/targets.cmake)
include(cmake/scenarios.cmake)

find_package(Ceres 2.1 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
# Never highgui: Debian's build of it loads Qt 5.
find_package(OpenCV 4.6 REQUIRED COMPONENTS core imgproc imgcodecs features2d video videoio calib3d)
find_package(TBB REQUIRED)
find_package(Threads REQUIRED)
find_package(yaml-cpp REQUIRED)

add_subdirectory(core)
if(SLAMSCOPE_GUI)
  add_subdirectory(widgets)
endif()
add_subdirectory(app)

if(SLAMSCOPE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

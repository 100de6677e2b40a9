cmake_minimum_required(VERSION 3.25)
project(gyro_attitude LANGUAGES CXX)

find_package(slamscope REQUIRED)
add_executable(gyro_attitude gyro_attitude.cpp)
target_link_libraries(gyro_attitude PRIVATE slamscope::experiments)

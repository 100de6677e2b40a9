# find_package(slamscope) gives slamscope::experiments, which brings the rest of the core with it.
include(${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/slamscope-targets.cmake)

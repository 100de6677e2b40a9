find_package(GTest REQUIRED)
include(GoogleTest)

# The tests' own code does little work, and compiles faster this way.
string(REPLACE "-O2" "-O1" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_library(slamscope_test_support INTERFACE)
target_link_libraries(slamscope_test_support INTERFACE slamscope::model GTest::gmock_main)

# Every folder of core/ has its tests in the folder of the same name here.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/core core/*)
foreach(folder IN LISTS folders)
  slamscope_test(${folder} core/${folder} slamscope::${folder})
endforeach()
target_link_libraries(io_test PRIVATE opencv_imgcodecs)
target_link_libraries(simulation_test PRIVATE opencv_imgproc)

target_link_libraries(playback_test PRIVATE slamscope::simulation)
target_link_libraries(estimators_test PRIVATE slamscope::playback slamscope::evaluation slamscope::simulation)

slamscope_test(cli app/cli nlohmann_json::nlohmann_json)
target_compile_definitions(cli_test PRIVATE SLAMSCOPE_CLI="$<TARGET_FILE:slamscope-cli>")
add_dependencies(cli_test slamscope-cli)

target_link_libraries(vision_test PRIVATE slamscope::simulation opencv_imgproc)

slamscope_test(fuzz fuzz slamscope::experiments slamscope::io PkgConfig::packing BZip2::BZip2)

add_subdirectory(containers)
add_subdirectory(packaging)
add_subdirectory(sanitizers)

if(SLAMSCOPE_GUI)
  add_subdirectory(widgets)
endif()

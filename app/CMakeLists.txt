set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

find_package(CLI11 2.1 REQUIRED)
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp cli/*.h)
add_executable(slamscope-cli)
slamscope_sources(slamscope-cli COLD SOURCES ${cli_sources})
target_compile_definitions(slamscope-cli PRIVATE SLAMSCOPE_VERSION="${PROJECT_VERSION}")
target_compile_options(slamscope-cli PRIVATE ${SLAMSCOPE_WARNINGS})
target_link_libraries(slamscope-cli PRIVATE slamscope::experiments slamscope::io CLI11::CLI11)

if(SLAMSCOPE_GUI)
  add_subdirectory(gui)
endif()

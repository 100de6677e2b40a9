find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)

add_executable(slamscope)
slamscope_sources(slamscope HEADERS widgets COLD SOURCES main.cpp window_benchmark.cpp)
target_compile_definitions(slamscope PRIVATE SLAMSCOPE_VERSION="${PROJECT_VERSION}")
target_compile_options(slamscope PRIVATE ${SLAMSCOPE_WARNINGS})
target_link_libraries(slamscope PRIVATE slamscope::widgets slamscope::experiments CLI11::CLI11)

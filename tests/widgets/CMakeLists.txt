find_package(Qt6 6.4 REQUIRED COMPONENTS Test)
find_program(SLAMSCOPE_XVFB_RUN xvfb-run REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(widgets_test ${sources})
target_link_libraries(widgets_test PRIVATE slamscope::widgets slamscope::experiments GTest::gmock Qt6::Test)
target_compile_definitions(widgets_test PRIVATE SLAMSCOPE_PROGRAM="../bin/slamscope")
set_property(SOURCE sessions_test.cpp PROPERTY
             COMPILE_DEFINITIONS SLAMSCOPE_SESSIONS="${PROJECT_SOURCE_DIR}/sessions")
target_compile_options(widgets_test PRIVATE -O0)
set_target_properties(widgets_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
add_dependencies(widgets_test slamscope slamscope-cli)

# All cases share one process and one X server, since each takes a while to start.
add_test(NAME Window
         COMMAND ${SLAMSCOPE_XVFB_RUN} -a -s "-screen 0 1600x1000x24" env QT_QPA_PLATFORM=xcb
                 $<TARGET_FILE:widgets_test> --gtest_filter=-WithoutOpenGl.*)
add_test(NAME WithoutOpenGl
         COMMAND env -u DISPLAY QT_QPA_PLATFORM=offscreen $<TARGET_FILE:widgets_test>
                 --gtest_filter=WithoutOpenGl.*)
set_tests_properties(Window WithoutOpenGl PROPERTIES LABELS widgets TIMEOUT 900)

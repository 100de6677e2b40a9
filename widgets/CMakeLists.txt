find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets PrintSupport 3DCore 3DRender)
find_package(QCustomPlotQt6 REQUIRED)

# The widgets spend their time inside Qt, so they are optimised little.
slamscope_precompiled_header(widgets COLD Qt6::Widgets)

slamscope_library(widgets . HEADERS widgets COLD EXCLUDE "/video_encoder\\.cpp$"
  PUBLIC slamscope::experiments Qt6::Widgets
  PRIVATE slamscope::io Qt6::3DCore Qt6::3DRender QCustomPlotQt6::QCustomPlotQt6)
set_target_properties(slamscope_widgets PROPERTIES AUTOMOC ON AUTOGEN_ORIGIN_DEPENDS OFF)

# The video encoder is a module that the programs load from ../lib/slamscope when they need it.
add_library(slamscope_video MODULE export/encoder/video_encoder.cpp)
target_include_directories(slamscope_video PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(slamscope_video PRIVATE ${SLAMSCOPE_WARNINGS})
target_link_libraries(slamscope_video PRIVATE opencv_videoio)
set_target_properties(slamscope_video PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/slamscope)
add_dependencies(slamscope_widgets slamscope_video)

set(resources ${PROJECT_SOURCE_DIR}/resources)
file(GLOB embedded CONFIGURE_DEPENDS ${resources}/icons/* ${resources}/shaders/*)
qt_add_resources(slamscope_widgets window PREFIX / BASE ${resources} FILES ${embedded})

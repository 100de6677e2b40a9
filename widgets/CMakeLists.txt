find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets PrintSupport 3DCore 3DRender)
find_package(QCustomPlotQt6 REQUIRED)

# The widgets spend their time inside Qt, and compile much faster this way.
string(REPLACE "-O2" "-O1" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

slamscope_library(widgets .
  PUBLIC slamscope::playback slamscope::evaluation Qt6::Widgets
  PRIVATE Qt6::3DCore Qt6::3DRender QCustomPlotQt6::QCustomPlotQt6)
set_target_properties(slamscope_widgets PROPERTIES AUTOMOC ON)

set(resources ${PROJECT_SOURCE_DIR}/resources)
file(GLOB embedded CONFIGURE_DEPENDS ${resources}/icons/* ${resources}/shaders/*)
qt_add_resources(slamscope_widgets window PREFIX / BASE ${resources} FILES ${embedded})

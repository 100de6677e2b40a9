# Most of a source's time goes into reading Eigen, OpenCV and Qt, and into instantiating the same
# templates as its neighbours. So neighbours are compiled as one unit, after a precompiled header.

# This compiles in three fifths of the time of -O2.
set(SLAMSCOPE_COLD $<$<CONFIG:Release>:-Og>)

# Builds each source by itself, which finds missing includes.
add_custom_target(each_file)

# slamscope_precompiled_header(<name> [COLD] <target>...) precompiles cmake/precompiled_<name>.h
# against the given targets. GCC compiles all that uses it with the same optimisation.
function(slamscope_precompiled_header name)
  cmake_parse_arguments(arg "COLD" "" "" ${ARGN})
  set(source ${PROJECT_BINARY_DIR}/generated/empty.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT "")
  add_library(headers_${name} OBJECT EXCLUDE_FROM_ALL ${source})
  target_link_libraries(headers_${name} PRIVATE Eigen3::Eigen opencv_core fmt::fmt ${arg_UNPARSED_ARGUMENTS})
  target_precompile_headers(headers_${name} PRIVATE <cmake/precompiled_${name}.h>)
  target_include_directories(headers_${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(headers_${name} PRIVATE ${SLAMSCOPE_WARNINGS} $<$<BOOL:${arg_COLD}>:${SLAMSCOPE_COLD}>)
endfunction()

# Sets `units` in the caller to names, and `unit_<name>` to the sources of each. A folder stays
# together if it fits into `bytes`, and is otherwise dealt out evenly.
function(slamscope_plan_units sources bytes share_units)
  set(folders "")
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    string(REPLACE / . folder ${folder})
    file(SIZE ${PROJECT_SOURCE_DIR}/${source} size)
    if(NOT folder IN_LIST folders)
      list(APPEND folders ${folder})
      set(bytes_${folder} 0)
    endif()
    list(APPEND in_${folder} ${source})
    math(EXPR bytes_${folder} "${bytes_${folder}} + ${size}")
  endforeach()

  set(units "")
  set(room 0)
  foreach(folder IN LISTS folders)
    if(share_units AND bytes_${folder} LESS_EQUAL room)
      list(APPEND unit_${unit} ${in_${folder}})
      math(EXPR room "${room} - ${bytes_${folder}}")
      continue()
    endif()
    math(EXPR parts "${bytes_${folder}} / ${bytes} + 1")
    math(EXPR room "${bytes} - ${bytes_${folder}} / ${parts}")
    list(LENGTH in_${folder} count)
    set(place 0)
    foreach(source IN LISTS in_${folder})
      math(EXPR part "${place} * ${parts} / ${count} + 1")
      math(EXPR place "${place} + 1")
      set(unit ${folder}.${part})
      list(APPEND unit_${unit} ${source})
      list(APPEND units ${unit})
    endforeach()
  endforeach()

  list(REMOVE_DUPLICATES units)
  list(TRANSFORM units PREPEND unit_ OUTPUT_VARIABLE lists)
  return(PROPAGATE units ${lists})
endfunction()

# slamscope_sources(<target> SOURCES <file>... [HEADERS <name>] [COLD] [UNIT_KB <size>]
#                   [FOLDERS_APART])
#
# HEADERS names a precompiled header. COLD is for code that spends its time in other code. Larger
# units build sooner from nothing, and smaller ones after an edit.
# With FOLDERS_APART, no unit has sources of two folders.
function(slamscope_sources target)
  cmake_parse_arguments(arg "COLD;FOLDERS_APART" "HEADERS;UNIT_KB" "SOURCES" ${ARGN})
  if(NOT arg_UNIT_KB)
    set(arg_UNIT_KB 170)
  endif()
  set(sources "")
  foreach(file IN LISTS arg_SOURCES)
    cmake_path(ABSOLUTE_PATH file NORMALIZE)
    cmake_path(RELATIVE_PATH file BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE name)
    if(name MATCHES "\\.cpp$" AND NOT (SLAMSCOPE_APART AND name MATCHES "${SLAMSCOPE_APART}"))
      list(APPEND sources ${name})
    else()
      target_sources(${target} PRIVATE ${file})
    endif()
  endforeach()

  # CMake's own unity build groups by count, and these units go by folder and size.
  math(EXPR bytes "${arg_UNIT_KB} * 1000")
  string(COMPARE EQUAL ${arg_FOLDERS_APART} FALSE share_units)
  slamscope_plan_units("${sources}" ${bytes} ${share_units})
  foreach(unit IN LISTS units)
    list(TRANSFORM unit_${unit} REPLACE "(.+)" "#include \"\\1\"\n")
    string(JOIN "" includes ${unit_${unit}})
    set(file ${CMAKE_CURRENT_BINARY_DIR}/units/${target}/${unit}.cpp)
    file(CONFIGURE OUTPUT ${file} CONTENT "@includes@" @ONLY)
    target_sources(${target} PRIVATE ${file})
  endforeach()
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})

  if(arg_HEADERS AND NOT SLAMSCOPE_SANITIZE)
    target_precompile_headers(${target} REUSE_FROM headers_${arg_HEADERS})
  endif()
  if(arg_COLD)
    target_compile_options(${target} PRIVATE ${SLAMSCOPE_COLD})
  endif()

  # This twin also gives editors and clang-tidy a command for each source.
  add_library(${target}_each_file OBJECT EXCLUDE_FROM_ALL ${arg_SOURCES})
  target_link_libraries(${target}_each_file PRIVATE $<TARGET_GENEX_EVAL:${target},$<TARGET_PROPERTY:${target},LINK_LIBRARIES>>)
  foreach(property COMPILE_DEFINITIONS COMPILE_OPTIONS INCLUDE_DIRECTORIES)
    set_property(TARGET ${target}_each_file PROPERTY ${property} $<TARGET_PROPERTY:${target},${property}>)
  endforeach()
  add_dependencies(each_file ${target}_each_file)
endfunction()

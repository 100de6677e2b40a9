# Compiler settings shared by every target.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Qt needs position-independent programs; one setting everywhere lets all share their headers.
add_compile_options(-fPIC -fno-semantic-interposition)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

find_program(SLAMSCOPE_CCACHE ccache)
if(SLAMSCOPE_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With a base directory, the cache's keys have relative paths. The depend mode
  # spares a pass of the preprocessor, and precompiled headers are cached only with this sloppiness.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_DEPEND=1
      CCACHE_INODECACHE=1 CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime
      ${SLAMSCOPE_CCACHE})
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC otherwise collects its garbage from 128 MB on, which takes a tenth of its time.
  add_compile_options(--param=ggc-min-heapsize=1000000)
endif()

find_program(SLAMSCOPE_MOLD mold)
if(SLAMSCOPE_MOLD)
  add_link_options(-fuse-ld=mold)
endif()
add_link_options(LINKER:--as-needed)

if(SLAMSCOPE_SANITIZE)
  add_compile_options(-fsanitize=${SLAMSCOPE_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${SLAMSCOPE_SANITIZE})
endif()

# Designated initialisers leave fields out on purpose. In a unit, GCC takes each source for a header
# that others might include, and would warn of its private types.
set(SLAMSCOPE_WARNINGS
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wold-style-cast -Wnon-virtual-dtor
    -Woverloaded-virtual -Wcast-qual -Wformat=2 -Wimplicit-fallthrough -Wmissing-declarations
    -Wno-missing-field-initializers $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>
    $<$<BOOL:${SLAMSCOPE_WERROR}>:-Werror>)

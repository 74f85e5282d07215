set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# -O3 makes the kernels no faster, and the build slower.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

# For the shared library. Hidden names cost no more than those of a program.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

add_library(karman_flags INTERFACE)
# A project that fetches Karman may name no build type, and the kernels are useless without optimisation.
target_compile_options(karman_flags INTERFACE "$<$<CONFIG:>:-O2;-DNDEBUG>")
target_include_directories(karman_flags INTERFACE ${PROJECT_SOURCE_DIR})

# Kernels ask for each fused multiply-add by name; see kernels/core/arithmetic.hpp.
set(flags -march=${KARMAN_ARCH} -ffp-contract=off -Wall -Wextra -Wshadow)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # g++ 12 sees impossible overlaps and sizes inside std::string in C++20 (GCC bug 105329), and takes the
  # operands that its own AVX-512 intrinsics leave undefined for mistakes.
  list(APPEND flags -Wno-restrict -Wno-stringop-overflow -Wno-uninitialized -Wno-maybe-uninitialized)
endif()
if(KARMAN_WERROR)
  list(APPEND flags -Werror)
endif()
if(KARMAN_SANITIZE)
  # These four check every use of every pointer, and take a third of the build's time. AddressSanitizer still finds a
  # null or overrun one.
  list(APPEND flags -fsanitize=address,undefined -fno-sanitize=null,alignment,object-size,vptr -fno-sanitize-recover=all
                    -D_GLIBCXX_ASSERTIONS)
  target_link_options(karman_flags INTERFACE -fsanitize=address,undefined)
endif()
target_compile_options(karman_flags INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")

# For sources made of deeply inlined templates. Checks on every reference and temporary keep all their values in memory,
# and make them many times slower to compile and run. Accesses out of bounds and arithmetic are still checked.
function(karman_inlined_sources)
  if(KARMAN_SANITIZE)
    set_source_files_properties(${ARGN} PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS
      "-O1;-g0;-fno-sanitize-address-use-after-scope;-fno-sanitize=pointer-overflow")
  endif()
endfunction()

# Most of a small source's time goes in its headers, so the sources of a folder are compiled, and linted, as one, and so
# are the small folders that a pattern after JOIN matches. Names that are local to a file must differ within such a unit.
function(karman_unite target)
  cmake_parse_arguments(PARSE_ARGV 1 unite "" "" JOIN)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${KARMAN_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source ${unite_UNPARSED_ARGUMENTS})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    foreach(pattern ${unite_JOIN})
      if(group MATCHES "^(${pattern})$")
        string(REGEX MATCH "[a-z]+" group ${pattern})
      endif()
    endforeach()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

function(karman_precompile target)
  foreach(header nlohmann/json.hpp fmt/format.h filesystem functional ${ARGN})
    target_precompile_headers(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:<${header}$<ANGLE-R>>")
  endforeach()
endfunction()

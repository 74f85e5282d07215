# Sets KARMAN_HAS_CUDA, and the flags that go with it.
set(KARMAN_HAS_CUDA OFF)
if(NOT KARMAN_CUDA)
  return()
endif()

include(CheckLanguage)
check_language(CUDA)
if(NOT CMAKE_CUDA_COMPILER)
  message(STATUS "No CUDA toolkit found (nvcc is not on PATH): building the cpu and reference back ends only")
  return()
endif()

# A plain number embeds PTX beside the machine code, so later GPUs can run it too.
if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
  execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader
                  OUTPUT_VARIABLE found RESULT_VARIABLE failed ERROR_QUIET)
  string(REGEX MATCHALL "[0-9]+\\.[0-9]" found "${found}")
  list(TRANSFORM found REPLACE "\\." "")
  list(FILTER found EXCLUDE REGEX "^([1-6].|7[0-4])$")
  list(REMOVE_DUPLICATES found)
  if(failed OR NOT found)
    set(found 75)
  endif()
  set(CMAKE_CUDA_ARCHITECTURES ${found} CACHE STRING "GPU architectures")
endif()

enable_language(CUDA)
# The link tables are kernel arguments, and larger than the 4 kB that earlier toolkits allow.
if(CMAKE_CUDA_COMPILER_VERSION VERSION_LESS 12.1)
  message(WARNING "CUDA ${CMAKE_CUDA_COMPILER_VERSION} is older than 12.1: building the cpu and reference back ends only")
  return()
endif()

find_package(CUDAToolkit REQUIRED)
set(KARMAN_HAS_CUDA ON)
target_compile_definitions(karman_flags INTERFACE KARMAN_WITH_CUDA)
# CMake before 3.25.2 does not know nvcc's flag for C++20.
set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
set(CMAKE_CUDA_STANDARD 20)
set(CMAKE_CUDA_EXTENSIONS OFF)
set(flags --fmad=false -Xcompiler=-Wall,-Wextra)
if(KARMAN_WERROR)
  list(APPEND flags -Werror=all-warnings)
endif()
target_compile_options(karman_flags INTERFACE "$<$<COMPILE_LANGUAGE:CUDA>:${flags}>")

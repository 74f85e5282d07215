cmake_minimum_required(VERSION 3.24)
project(Karman LANGUAGES C CXX)

option(KARMAN_CUDA "Build the cuda back end if there is a toolkit" ON)
option(KARMAN_TESTS "Build the tests and benchmarks" OFF)
option(KARMAN_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(KARMAN_WERROR "Treat warnings as errors" OFF)
set(KARMAN_ARCH native CACHE STRING "The -march of the CPU code, such as x86-64-v3 for a package")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(cmake/Flags.cmake)
include(cmake/Cuda.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Embed.cmake)

# Kernels are compiled once for each lattice, for both executors.
karman_inlined_sources(host/solvers/lbm/cpu_launcher.cpp host/solvers/lbm/solver.cpp host/solvers/lbm/reference.cpp)
set(kernel_objects)
foreach(lattice D3Q27 D3Q19 D3Q15 D2Q9)
  add_library(karman_${lattice} OBJECT host/solvers/lbm/cpu_launcher.cpp)
  if(KARMAN_HAS_CUDA)
    target_sources(karman_${lattice} PRIVATE cuda/lbm.cu)
  endif()
  target_compile_definitions(karman_${lattice} PRIVATE KARMAN_LATTICE=${lattice})
  target_link_libraries(karman_${lattice} PRIVATE karman_flags)
  list(APPEND kernel_objects $<TARGET_OBJECTS:karman_${lattice}>)
endforeach()

# The incompressible solver's are compiled once for each precision.
karman_inlined_sources(host/solvers/incompressible/cpu_stepper.cpp)
foreach(real double float)
  add_library(karman_incompressible_${real} OBJECT host/solvers/incompressible/cpu_stepper.cpp)
  if(KARMAN_HAS_CUDA)
    target_sources(karman_incompressible_${real} PRIVATE cuda/incompressible.cu)
  endif()
  target_compile_definitions(karman_incompressible_${real} PRIVATE KARMAN_REAL=${real})
  target_link_libraries(karman_incompressible_${real} PRIVATE karman_flags)
  list(APPEND kernel_objects $<TARGET_OBJECTS:karman_incompressible_${real}>)
endforeach()

file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS host/*.cpp)
list(FILTER host_sources EXCLUDE REGEX "/host/cli/[^/]*$|/cpu_launcher.cpp$|/cpu_stepper.cpp$")
karman_embed(assets kReportStyle ${PROJECT_SOURCE_DIR}/host/io/report.css
                    kReportScript ${PROJECT_SOURCE_DIR}/host/io/report.js
                    kChartLibrary ${KARMAN_CHART_JS})
add_library(karman_core STATIC ${kernel_objects} ${host_sources} ${assets})
target_link_libraries(karman_core PUBLIC karman_flags nlohmann_json::nlohmann_json fmt::fmt
                                  PRIVATE OpenMP::OpenMP_CXX HDF5::HDF5 Eigen3::Eigen PNG::PNG
                                          PkgConfig::fftw PkgConfig::muparser PkgConfig::xxhash)
if(KARMAN_HAS_CUDA)
  target_sources(karman_core PRIVATE cuda/executor.cu cuda/roofline.cu cuda/row_transform.cu)
  target_link_libraries(karman_core PRIVATE CUDA::cufft)
else()
  target_sources(karman_core PRIVATE cuda/absent.cpp)
endif()
karman_precompile(karman_core)

file(GLOB cli_sources CONFIGURE_DEPENDS host/cli/*.cpp)
add_executable(karman ${cli_sources})
target_link_libraries(karman PRIVATE karman_core CLI11::CLI11)
karman_precompile(karman)

if(KARMAN_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
endif()

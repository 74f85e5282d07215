cmake_minimum_required(VERSION 3.24)
file(STRINGS host/core/version.hpp version REGEX kVersion)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(Karman VERSION ${version} DESCRIPTION "Flow solvers for parameter sweeps on GPUs and CPUs" LANGUAGES C CXX)

option(KARMAN_CUDA "Build the cuda back end if there is a toolkit" ON)
option(KARMAN_MPI "Share sweeps between the ranks of mpirun, if Open MPI is there" ON)
option(KARMAN_TESTS "Build the tests and benchmarks" OFF)
option(KARMAN_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(KARMAN_UNITY "Compile each folder as one unit: faster from clean, slower after a small edit" ON)
option(KARMAN_WERROR "Treat warnings as errors" OFF)
set(KARMAN_ARCH native CACHE STRING "The -march of the CPU code, such as x86-64-v3 for a package")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(GNUInstallDirs)
include(cmake/Flags.cmake)
include(cmake/Cuda.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Embed.cmake)

# A solver's kernels are compiled for both executors, once for each value of a macro, so that they compile side by side.
set(kernel_objects)
macro(karman_kernels cpu_source cuda_source name)
  foreach(value ${ARGN})
    string(MAKE_C_IDENTIFIER ${cuda_source}_${value} objects)
    add_library(${objects} OBJECT ${cpu_source} $<$<BOOL:${KARMAN_HAS_CUDA}>:${cuda_source}>)
    target_compile_definitions(${objects} PRIVATE ${name}=${value})
    target_link_libraries(${objects} PRIVATE karman_flags)
    list(APPEND kernel_objects $<TARGET_OBJECTS:${objects}>)
  endforeach()
  karman_inlined_sources(${cpu_source})
endmacro()
karman_kernels(host/solvers/lbm/cpu_launcher.cpp cuda/lbm.cu KARMAN_LATTICE D3Q27 D3Q19 D3Q15 D2Q9)
karman_kernels(host/solvers/incompressible/cpu_stepper.cpp cuda/incompressible.cu KARMAN_REAL double float)
karman_kernels(host/solvers/compressible/cpu_stepper.cpp cuda/compressible.cu KARMAN_REAL double float)
karman_kernels(host/solvers/vortex/cpu_stepper.cpp cuda/vortex.cu KARMAN_REAL double float)
karman_kernels(host/solvers/particles/cpu_stepper.cpp cuda/particles.cu KARMAN_REAL double float)
set(cpu_kernels host/solvers/lbm/cpu_surfaces.cpp host/solvers/acoustics/cpu_stepper.cpp)
karman_inlined_sources(${cpu_kernels} host/solvers/lbm/solver.cpp host/solvers/lbm/reference.cpp)

file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS host/*.cpp)
list(FILTER host_sources EXCLUDE REGEX "/host/(cli|library)/[^/]*$|/(cpu_(launcher|stepper|surfaces)|team).cpp$")
set(web ${PROJECT_SOURCE_DIR}/host/io/web)
karman_embed(assets kReportStyle ${web}/report.css
                    kReportScript ${web}/report.js
                    kStudyDataScript ${web}/study_data.js
                    kStudyPlotScript ${web}/study_plots.js
                    kStudyPageScript ${web}/study_page.js
                    kChartLibrary ${KARMAN_CHART_JS})
set(shown_libraries karman_flags nlohmann_json::nlohmann_json fmt::fmt)
set(hidden_libraries OpenMP::OpenMP_CXX HDF5::HDF5 Eigen3::Eigen PNG::PNG PkgConfig::fftw PkgConfig::muparser
                     PkgConfig::nlopt PkgConfig::xxhash PkgConfig::sndfile PkgConfig::pugixml Boost::headers
                     Threads::Threads)
add_library(karman_core STATIC ${kernel_objects} ${host_sources} ${cpu_kernels} ${assets})
target_link_libraries(karman_core PUBLIC ${shown_libraries} PRIVATE ${hidden_libraries})
# Apart, so that installing MPI later rebuilds one file.
add_library(karman_team OBJECT host/study/schedule/team.cpp)
target_link_libraries(karman_team PRIVATE ${shown_libraries})
target_link_libraries(karman_core PRIVATE karman_team)
if(MPI_C_FOUND)
  target_link_libraries(karman_team PRIVATE MPI::MPI_C)
  target_compile_definitions(karman_team PRIVATE KARMAN_WITH_MPI)
endif()
if(KARMAN_HAS_CUDA)
  target_sources(karman_core PRIVATE cuda/acoustics.cu cuda/executor.cu cuda/lbm_surfaces.cu cuda/roofline.cu
                                     cuda/row_transform.cu cuda/sort.cu)
  target_link_libraries(karman_core PRIVATE CUDA::cufft)
else()
  target_sources(karman_core PRIVATE cuda/absent.cpp)
endif()
karman_precompile(karman_core)
karman_unite(karman_core ${host_sources}
             JOIN "study|analyse|optimize|results|schedule|sweep" "core|cpu|geometry|analysis|io" "run|solvers")

file(GLOB cli_sources CONFIGURE_DEPENDS host/cli/*.cpp)
add_executable(karman ${cli_sources})
target_link_libraries(karman PRIVATE karman_core CLI11::CLI11)
karman_precompile(karman)
karman_unite(karman ${cli_sources})

# The public library holds all of the core, and shows only what include/ declares. The tests link its objects.
file(GLOB library_sources CONFIGURE_DEPENDS host/library/*.cpp)
add_library(karman_library_objects OBJECT ${library_sources})
target_include_directories(karman_library_objects PUBLIC include)
target_link_libraries(karman_library_objects PRIVATE karman_core)
karman_unite(karman_library_objects ${library_sources})
add_library(karman_library SHARED $<TARGET_OBJECTS:karman_library_objects>)
target_link_libraries(karman_library PRIVATE karman_core)
target_link_options(karman_library PRIVATE LINKER:--exclude-libs,ALL)
target_include_directories(karman_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(karman_library INTERFACE cxx_std_17)
set_target_properties(karman_library PROPERTIES OUTPUT_NAME karman VERSION ${PROJECT_VERSION}
                                                SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
include(cmake/Install.cmake)

if(CMAKE_BUILD_TYPE STREQUAL Fuzz)
  list(FILTER host_sources INCLUDE REGEX "/host/(core|io|case|geometry|analysis)/")
  add_executable(karman_fuzz tests/fuzz/parsers.cpp ${host_sources} ${assets})
  target_link_libraries(karman_fuzz PRIVATE ${shown_libraries} ${hidden_libraries} -fsanitize=fuzzer)
  karman_unite(karman_fuzz ${host_sources})
endif()

if(KARMAN_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
  add_subdirectory(examples/library)
endif()

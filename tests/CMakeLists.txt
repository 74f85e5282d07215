find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.cpp)
add_executable(karman_tests ${test_sources})
target_link_libraries(karman_tests PRIVATE karman_library_objects karman_core GTest::gmock_main rapidcheck)
target_compile_definitions(karman_tests PRIVATE KARMAN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# The time goes in the library; unoptimised tests compile three times faster.
target_compile_options(karman_tests PRIVATE -O0)
karman_precompile(karman_tests gmock/gmock.h)
karman_unite(karman_tests ${test_sources} JOIN "support|analysis|case|cpu|fuzz|geometry|io|kernels" "run|study|library"
                                               "lbm|acoustics|incompressible" "vortex|compressible|particles")

add_test(NAME unit COMMAND karman_tests)

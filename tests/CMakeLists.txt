find_package(GTest REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit_tests ${unit_sources})
nasp_join_sources(unit_tests)
target_link_libraries(unit_tests PRIVATE nasp_io nasp_partition fmt::fmt GTest::gmock GTest::gtest_main)
# The tests' own code is not worth the time that optimizing it takes.
target_compile_options(unit_tests PRIVATE -O0)
target_compile_definitions(unit_tests PRIVATE NASP_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
add_test(NAME unit COMMAND unit_tests)

add_executable(two_towns library/two_towns.cpp)
target_link_libraries(two_towns PRIVATE nasp::nasp)
add_test(NAME library_example COMMAND two_towns)
set_tests_properties(library_example PROPERTIES PASS_REGULAR_EXPRESSION "^price 3, tax 4\n$")

# Loaded into Python, where a module's own definition of a function of the C library would have no effect.
add_library(guard_module MODULE library/guard_module.cpp)
target_link_libraries(guard_module PRIVATE nasp::nasp PkgConfig::CBC)

add_subdirectory(planted)

# Preloaded into the program, to make file operations fail.
add_library(faulty_disk MODULE program/faulty_disk.cpp)
target_link_libraries(faulty_disk PRIVATE ${CMAKE_DL_LIBS})

# The tests start thousands of processes, and neither BLAS nor UCX is to spend time on that.
set(environment OPENBLAS_NUM_THREADS=1 UCX_MEM_EVENTS=no NASP_BUILD=${PROJECT_BINARY_DIR} NASP_REFERENCE_DATA=${NASP_REFERENCE_DATA}
    NASP_SANITIZE=${NASP_SANITIZE} PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=${PROJECT_BINARY_DIR}/python)
file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
foreach(file ${program_tests})
  cmake_path(GET file STEM name)
  add_test(NAME ${name} COMMAND ${NASP_PYTHON} -m pytest -q ${file} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  # pytest's code 5 means that a file has only tests outside the default run.
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 1200 SKIP_RETURN_CODE 5
                       SKIP_REGULAR_EXPRESSION "(^|\n)[0-9]+ skipped in ")
endforeach()
# The longest go first, so that no core is idle at the end.
set_tests_properties(test_reference test_faults test_units test_disk_faults PROPERTIES COST 100)
# Its 64 ranks would starve a test beside it.
set_tests_properties(test_mpi PROPERTIES RUN_SERIAL ON)

# The program with wrong steps planted in copies of three folders. Their objects take the place of the library's.
file(GLOB originals CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/core/prepare/*.cpp ${PROJECT_SOURCE_DIR}/core/rules/*.cpp
     ${PROJECT_SOURCE_DIR}/core/tree/*.cpp)
add_custom_command(OUTPUT prepare.cpp rules.cpp tree.cpp
  COMMAND ${NASP_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/wrong_steps.py ${PROJECT_SOURCE_DIR}/core ${CMAKE_CURRENT_BINARY_DIR}
  DEPENDS wrong_steps.py ${originals})
add_executable(planted-mpi prepare.cpp rules.cpp tree.cpp ${PROJECT_SOURCE_DIR}/mpi/main.cpp)
target_link_libraries(planted-mpi PRIVATE nasp_program fmt::fmt Boost::headers)
target_compile_options(planted-mpi PRIVATE -O1 -ffp-contract=off)
set_target_properties(planted-mpi PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

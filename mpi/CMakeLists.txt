# Boost.MPI needs only the C interface.
find_package(MPI REQUIRED COMPONENTS C)
find_package(Boost 1.74 REQUIRED COMPONENTS mpi)
find_package(CLI11 REQUIRED)
find_package(Threads REQUIRED)

add_executable(nasp-mpi
  command_convert.cpp
  command_export.cpp
  command_generate.cpp
  command_line.cpp
  command_report.cpp
  command_solve.cpp
  command_status.cpp
  command_sweep.cpp
  command_verify.cpp
  common.cpp
  console.cpp
  crash_log.cpp
  main.cpp
  messages.cpp
  signals.cpp
  sweep_inputs.cpp
  sweep_master.cpp
  team.cpp
  worker.cpp
  world.cpp
)
nasp_configure(nasp-mpi)
target_link_libraries(nasp-mpi PRIVATE nasp_io nasp_partition Boost::mpi MPI::MPI_C CLI11::CLI11 Threads::Threads)
set_target_properties(nasp-mpi PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS nasp-mpi)

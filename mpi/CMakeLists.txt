# Boost.MPI needs only the C interface.
find_package(MPI REQUIRED COMPONENTS C)
find_package(Boost 1.74 REQUIRED COMPONENTS mpi)
find_package(CLI11 REQUIRED)
find_package(Threads REQUIRED)

add_executable(nasp-mpi
  commands/convert.cpp
  commands/export.cpp
  commands/generate.cpp
  commands/command_line.cpp
  commands/report.cpp
  commands/solve.cpp
  commands/status.cpp
  commands/sweep.cpp
  commands/verify.cpp
  commands/common.cpp
  commands/console.cpp
  ranks/crash_log.cpp
  main.cpp
  ranks/messages.cpp
  ranks/signals.cpp
  commands/sweep_inputs.cpp
  ranks/sweep_master.cpp
  ranks/team.cpp
  ranks/worker.cpp
  ranks/world.cpp
)
nasp_configure(nasp-mpi)
target_link_libraries(nasp-mpi PRIVATE nasp_io nasp_partition Boost::mpi MPI::MPI_C CLI11::CLI11 Threads::Threads)
set_target_properties(nasp-mpi PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS nasp-mpi)

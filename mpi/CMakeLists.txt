# Boost.MPI needs only the C interface.
find_package(MPI REQUIRED COMPONENTS C)
find_package(Boost 1.74 REQUIRED COMPONENTS mpi)
find_package(CLI11 REQUIRED)

# The launcher beside the MPI compiler is of the same MPI. A link such as /usr/bin/mpiexec may later lead to another.
cmake_path(GET MPI_C_COMPILER PARENT_PATH mpi_folder)
find_program(NASP_MPIEXEC mpiexec HINTS ${mpi_folder} NO_DEFAULT_PATH DOC "The launcher that the Python package uses")
set(launcher ${MPIEXEC_EXECUTABLE})
if(NASP_MPIEXEC)
  set(launcher ${NASP_MPIEXEC})
endif()
if(NOT launcher)
  set(launcher mpiexec)
endif()
while(IS_SYMLINK ${launcher})
  file(READ_SYMLINK ${launcher} target)
  if(NOT target MATCHES "(^|/)mpiexec[^/]*$")
    break()
  endif()
  cmake_path(REPLACE_FILENAME launcher ${target})
endwhile()
set(NASP_LAUNCHER ${launcher} PARENT_SCOPE)

add_library(nasp_program STATIC
  commands/command_line.cpp
  commands/console.cpp
  commands/convert.cpp
  commands/export.cpp
  commands/generate.cpp
  commands/host.cpp
  commands/inputs.cpp
  commands/print.cpp
  commands/program.cpp
  commands/report.cpp
  commands/run_settings.cpp
  commands/solve.cpp
  commands/status.cpp
  commands/sweep.cpp
  commands/sweep_inputs.cpp
  commands/sweep_run.cpp
  commands/tally.cpp
  commands/verify.cpp
  ranks/crashes.cpp
  ranks/helpers.cpp
  ranks/labour.cpp
  ranks/launch.cpp
  ranks/messages.cpp
  ranks/signals.cpp
  ranks/sweep_master.cpp
  ranks/team.cpp
  ranks/worker.cpp
  ranks/world.cpp
)
nasp_configure(nasp_program)
nasp_join_sources(nasp_program)
target_compile_definitions(nasp_program PRIVATE NASP_MPIEXEC="${launcher}")
target_link_libraries(nasp_program PUBLIC nasp_io nasp_partition PRIVATE Boost::mpi MPI::MPI_C CLI11::CLI11)

add_executable(nasp-mpi main.cpp)
if(NOT NASP_SANITIZE) # The sanitizers have an operator new of their own.
  target_sources(nasp-mpi PRIVATE small_blocks.cpp)
endif()
nasp_configure(nasp-mpi)
target_link_libraries(nasp-mpi PRIVATE nasp_program)
set_target_properties(nasp-mpi PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS nasp-mpi)

find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
find_package(Iconv REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

add_library(nasp_io STATIC
  bilevel/aux_reader.cpp
  bilevel/bilevel_program.cpp
  bilevel/levels.cpp
  bilevel/lines.cpp
  bilevel/mps_lines.cpp
  bilevel/mps_reader.cpp
  conflicts.cpp
  formats/common_followers.cpp
  formats/criterion.cpp
  formats/definitions.cpp
  formats/expression_parser.cpp
  formats/game_names.cpp
  formats/game_reader.cpp
  formats/game_writer.cpp
  formats/instance.cpp
  formats/instance_file.cpp
  formats/market_format.cpp
  formats/residues.cpp
  formats/result_figures.cpp
  formats/result_reader.cpp
  formats/result_writer.cpp
  formats/scenario_format.cpp
  formats/settings.cpp
  memory_meter.cpp
  output/csv_tables.cpp
  output/responses.cpp
  output/summary.cpp
  output/text_table.cpp
  report/charts.cpp
  report/comparisons.cpp
  report/curves.cpp
  report/distributions.cpp
  report/drawing.cpp
  report/failures.cpp
  report/html.cpp
  report/page.cpp
  report/plots.cpp
  report/result_report.cpp
  report/statistics.cpp
  report/sweep_keys.cpp
  report/sweep_outcomes.cpp
  report/sweep_report.cpp
  solve_instance.cpp
  store/checksum.cpp
  store/crash_log.cpp
  store/files.cpp
  store/migration.cpp
  store/hdf5.cpp
  store/result_batch.cpp
  store/result_rows.cpp
  store/run_file.cpp
  store/run_header.cpp
  store/run_lock.cpp
  store/run_reader.cpp
  store/run_store.cpp
  store/sweep_writer.cpp
  store/table.cpp
  store/write_behind.cpp
  stored_results.cpp
  text/csv.cpp
  text/field.cpp
  text/gzip.cpp
  text/json.cpp
  text/json_writer.cpp
  text/strings.cpp
  text/text_file.cpp
)
nasp_configure(nasp_io)
nasp_join_sources(nasp_io)
target_link_libraries(nasp_io PUBLIC nasp_core Threads::Threads
                      PRIVATE HDF5::HDF5 Iconv::Iconv nlohmann_json::nlohmann_json ZLIB::ZLIB)
if(HDF5_IS_PARALLEL)
  # Its header includes mpi.h, whose C++ bindings would need a library of their own.
  find_package(MPI REQUIRED COMPONENTS C)
  target_link_libraries(nasp_io PRIVATE MPI::MPI_C)
  set_property(SOURCE store/hdf5.cpp PROPERTY COMPILE_DEFINITIONS OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()

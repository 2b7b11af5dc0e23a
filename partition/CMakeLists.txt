add_library(nasp_partition STATIC
  batch_queue.cpp
  loans.cpp
  spread_executor.cpp
  sweep_plan.cpp
)
nasp_configure(nasp_partition)
nasp_join_sources(nasp_partition)
target_link_libraries(nasp_partition PUBLIC nasp_core)

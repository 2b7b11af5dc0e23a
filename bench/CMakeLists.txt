add_executable(instant-workers instant_workers.cpp)
nasp_configure(instant-workers)
target_link_libraries(instant-workers PRIVATE nasp_program)

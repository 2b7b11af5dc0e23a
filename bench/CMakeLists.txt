add_executable(instant-workers instant_workers.cpp)
nasp_configure(instant-workers)
target_link_libraries(instant-workers PRIVATE nasp_program)

add_executable(replay replay.cpp)
nasp_configure(replay)
target_link_libraries(replay PRIVATE nasp_program)

add_executable(policy-round policy_round.cpp)
nasp_configure(policy-round)
target_link_libraries(policy-round PRIVATE nasp_program)

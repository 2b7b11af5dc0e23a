add_library(nasp_core STATIC
  certify/strategies.cpp
  check/certificate.cpp
  check/checker.cpp
  check/claims.cpp
  check/combination.cpp
  check/conditions.cpp
  check/convexity.cpp
  check/feasibility.cpp
  check/ledger.cpp
  check/region.cpp
  check/regret.cpp
  check/reliefs.cpp
  check/rewriting.cpp
  check/substitution.cpp
  check/system.cpp
  energy/generator.cpp
  energy/market.cpp
  energy/outcomes.cpp
  equilibrium/definitions.cpp
  equilibrium/options.cpp
  equilibrium/play.cpp
  equilibrium/reasons.cpp
  hull/block.cpp
  hull/faces.cpp
  hull/redundancy.cpp
  hull/settled.cpp
  hull/vertices.cpp
  lp/active_set.cpp
  lp/clp_solver.cpp
  lp/curvature.cpp
  lp/evidence.cpp
  lp/exact.cpp
  lp/guard.cpp
  lp/hessian.cpp
  lp/mip.cpp
  lp/rational_lu.cpp
  lp/simplex.cpp
  lp/tableau.cpp
  model/builder.cpp
  model/expression.cpp
  model/families.cpp
  model/game.cpp
  model/nonconvex_term.cpp
  model/program.cpp
  model/system.cpp
  prepare/convexify.cpp
  prepare/far_limits.cpp
  prepare/integers.cpp
  prepare/kkt.cpp
  prepare/origins.cpp
  prepare/outline.cpp
  prepare/presolve.cpp
  prepare/residues.cpp
  prepare/shared_sums.cpp
  prepare/sizes.cpp
  prepare/units.cpp
  restricted/clearing.cpp
  restricted/coupling.cpp
  restricted/lcp.cpp
  restricted/lemke.cpp
  restricted/polish.cpp
  restricted/polymatrix.cpp
  restricted/restricted.cpp
  restricted/tracing.cpp
  rules/cell.cpp
  rules/convex_relaxation.cpp
  rules/descent.cpp
  rules/faces.cpp
  rules/integers.cpp
  rules/kinks.cpp
  rules/moves.cpp
  rules/nogoods.cpp
  rules/pairs.cpp
  rules/planes.cpp
  rules/polyhedra.cpp
  rules/quadratic_cost.cpp
  rules/rivals.cpp
  rules/solutions.cpp
  rules/squares.cpp
  rules/switches.cpp
  search/oracle.cpp
  search/task.cpp
  select/best_prices.cpp
  select/joint_strategies.cpp
  select/optimal_faces.cpp
  select/positions.cpp
  select/refinement.cpp
  solver/approximation.cpp
  solver/attempt.cpp
  solver/conversion.cpp
  solver/deviations.cpp
  solver/exploration.cpp
  solver/planning.cpp
  solver/sgm.cpp
  solver/solve.cpp
  solver/verify.cpp
  tree/division.cpp
  tree/node_solver.cpp
  tree/tree.cpp
  version.cpp
)
add_library(nasp::nasp ALIAS nasp_core)
set_target_properties(nasp_core PROPERTIES EXPORT_NAME nasp OUTPUT_NAME nasp)
nasp_configure(nasp_core)
nasp_join_sources(nasp_core)
target_link_libraries(nasp_core PRIVATE PkgConfig::CBC PkgConfig::GMP ${CMAKE_DL_LIBS} $<BUILD_INTERFACE:Eigen3::Eigen>)
set_property(SOURCE version.cpp PROPERTY COMPILE_DEFINITIONS
  NASP_VERSION="${PROJECT_VERSION}" NASP_CBC_VERSION="${CBC_cbc_VERSION}" NASP_CLP_VERSION="${CBC_clp_VERSION}"
  NASP_EIGEN_VERSION="${Eigen3_VERSION}")
target_include_directories(nasp_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)

include(CMakePackageConfigHelpers)
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/nasp)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/nasp)
install(TARGETS nasp_core EXPORT naspTargets INCLUDES DESTINATION ${headers})
install(EXPORT naspTargets NAMESPACE nasp:: DESTINATION ${package})
write_basic_package_version_file(naspConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES naspConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/naspConfigVersion.cmake DESTINATION ${package})
install(FILES include/nasp.hpp DESTINATION ${headers})
foreach(header version base/error base/linear base/tolerances energy/market energy/outcomes equilibrium/options equilibrium/result
        equilibrium/solve lp/order model/builder model/expression model/game)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header}.hpp DESTINATION ${headers}/core/${folder})
endforeach()

# These let GCC vectorize the tableau's pivots. They change no digit.
set_source_files_properties(lp/active_set.cpp lp/tableau.cpp PROPERTIES COMPILE_OPTIONS "-O3;-fno-trapping-math")

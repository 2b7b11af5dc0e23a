add_library(nasp_core STATIC
  energy/generator.cpp
  energy/market.cpp
  energy/outcomes.cpp
  equilibrium/approximation.cpp
  equilibrium/certificate.cpp
  equilibrium/clearing.cpp
  equilibrium/coupling.cpp
  equilibrium/deviations.cpp
  equilibrium/feasibility.cpp
  equilibrium/lcp.cpp
  equilibrium/lcp_solutions.cpp
  equilibrium/optimal_faces.cpp
  equilibrium/options.cpp
  equilibrium/oracle.cpp
  equilibrium/payoffs.cpp
  equilibrium/pivoting.cpp
  equilibrium/reasons.cpp
  equilibrium/refinement.cpp
  equilibrium/restricted.cpp
  equilibrium/sgm.cpp
  equilibrium/solve.cpp
  equilibrium/strategies.cpp
  equilibrium/task.cpp
  equilibrium/verify.cpp
  hull/block.cpp
  hull/faces.cpp
  hull/redundancy.cpp
  hull/vertices.cpp
  lp/branching.cpp
  lp/clp_model.cpp
  lp/enumeration.cpp
  lp/evidence.cpp
  lp/lemke.cpp
  lp/mip.cpp
  lp/program.cpp
  lp/simplex.cpp
  model/builder.cpp
  model/convexity.cpp
  model/expression.cpp
  model/families.cpp
  model/game.cpp
  model/kkt.cpp
  version.cpp
)
add_library(nasp::nasp ALIAS nasp_core)
set_target_properties(nasp_core PROPERTIES EXPORT_NAME nasp OUTPUT_NAME nasp)
nasp_configure(nasp_core)
target_link_libraries(nasp_core PRIVATE PkgConfig::CBC $<BUILD_INTERFACE:Eigen3::Eigen>)
pkg_check_modules(CLP REQUIRED clp)
set_property(SOURCE version.cpp PROPERTY COMPILE_DEFINITIONS
  NASP_VERSION="${PROJECT_VERSION}" NASP_CBC_VERSION="${CBC_VERSION}" NASP_CLP_VERSION="${CLP_VERSION}"
  NASP_EIGEN_VERSION="${Eigen3_VERSION}")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
add_library(nasp_core STATIC ${sources})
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
foreach(header version base/error base/linear base/tolerances energy/market energy/network energy/outcomes equilibrium/options
        equilibrium/result equilibrium/policy equilibrium/solve lp/order model/builder model/dispatch model/expression model/game)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header}.hpp DESTINATION ${headers}/core/${folder})
endforeach()

# These let GCC vectorize the loops over dense rows. They change no digit.
set_source_files_properties(cells/atlas.cpp lp/active_set.cpp lp/tableau.cpp PROPERTIES COMPILE_OPTIONS "-O3;-fno-trapping-math")

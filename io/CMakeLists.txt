find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
find_package(Iconv REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
add_library(nasp_io STATIC ${sources})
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

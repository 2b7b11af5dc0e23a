set(Python_EXECUTABLE ${NASP_PYTHON})
find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  find_package(pybind11 2.10 CONFIG QUIET)
endif()
# The sanitizers' runtime would have to be the first library of the interpreter.
if(NOT pybind11_FOUND OR NASP_SANITIZE)
  message(STATUS "The Python package is left out. It needs Python's headers and pybind11, and no sanitizers.")
  return()
endif()

set(package ${CMAKE_CURRENT_BINARY_DIR}/nasp)
pybind11_add_module(nasp_python NO_EXTRAS module.cpp)
nasp_configure(nasp_python)
target_link_libraries(nasp_python PRIVATE nasp_program)
set_target_properties(nasp_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})

# As links, so that edits take effect in the build folder and under pip install -e.
file(MAKE_DIRECTORY ${package})
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} nasp/*.py nasp/*.pyi nasp/py.typed)
foreach(source ${sources})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${source} ${CMAKE_CURRENT_BINARY_DIR}/${source} SYMBOLIC COPY_ON_ERROR)
endforeach()

execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libstdc++.so.6 OUTPUT_VARIABLE libstdcxx
                OUTPUT_STRIP_TRAILING_WHITESPACE)
file(REAL_PATH ${libstdcxx} libstdcxx)
configure_file(build.json.in ${package}/build.json @ONLY)

# An installation into the Python's own environment goes where that Python looks. Any other has Debian's layout.
set(site lib/python3/dist-packages/nasp)
cmake_path(IS_PREFIX CMAKE_INSTALL_PREFIX ${Python_SITEARCH} NORMALIZE holds_python)
cmake_path(RELATIVE_PATH Python_SITEARCH BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE own_site)
if(holds_python AND own_site MATCHES "^lib[^/]*/[^/]+/site-packages$")
  set(site ${own_site}/nasp)
endif()
install(TARGETS nasp_python DESTINATION ${site})
install(FILES ${sources} ${package}/build.json DESTINATION ${site})
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/nasp-mpi/examples FILES_MATCHING PATTERN *.py)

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
set_target_properties(nasp_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
                      INSTALL_RPATH_USE_LINK_PATH ON)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} nasp/*.py nasp/*.pyi nasp/py.typed)
foreach(source ${sources})
  configure_file(${source} ${source} COPYONLY)
endforeach()

set(site lib/python3/dist-packages/nasp)
install(TARGETS nasp_python DESTINATION ${site})
install(FILES ${sources} DESTINATION ${site})
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/nasp-mpi/examples FILES_MATCHING PATTERN *.py)

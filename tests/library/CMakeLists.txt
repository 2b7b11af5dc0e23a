# A project that uses the library: installed, or from a repository if NASP_REPOSITORY is set.
cmake_minimum_required(VERSION 3.25)
project(two_towns LANGUAGES CXX)

if(NASP_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(nasp GIT_REPOSITORY ${NASP_REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(nasp)
else()
  find_package(nasp REQUIRED)
endif()

add_executable(two_towns two_towns.cpp)
target_link_libraries(two_towns PRIVATE nasp::nasp)

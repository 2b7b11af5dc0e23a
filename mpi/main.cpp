#include "mpi/commands/program.hpp"

int main(int argc, char** argv) { return nasp::run_program(argc, argv, nasp::work); }

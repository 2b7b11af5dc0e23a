#pragma once

#include <string_view>

#include "mpi/commands/commands.hpp"

// The Python package runs its sweeps and reports as `nasp-mpi --hosted REQUEST`, and is then called the host.
// Launchers treat arguments and signals each in their own way, but all pass on standard input and output:
//
// - The file REQUEST has fields that end in a zero byte: the path and the text of each stand-in, an empty
//   field, and the command line.
// - The host sends one byte at the start. Any more, or the end of the input, asks for a clean stop. So the
//   ranks end with their host, however that ends.
// - What the program has to say goes out as lines of `nasp-mpi-event ["kind", "text"]`.

namespace nasp {

/// Reads a request. From here on the program has a host.
Command accept_host(const std::string& request);

[[nodiscard]] bool has_host();

/// The kinds are "log", "warning", "error", "stored" once a sweep has its run, and "end" with the exit code.
/// Without a host it does nothing.
void tell_host(std::string_view kind, std::string_view text = "");

}  // namespace nasp

#pragma once

namespace nasp {

/// From here on SIGUSR1, SIGTERM and SIGINT ask for a clean stop. A second SIGINT ends the process at once.
void catch_stop_signals();

/// For commands that have nothing to save, and so may simply end.
void release_stop_signals();

/// Asks for a stop as SIGUSR1 would.
void request_stop();

bool stop_signalled();

/// Whether the signal was SIGTERM or SIGINT, after which mpirun leaves about a second.
bool stop_is_urgent();

}  // namespace nasp

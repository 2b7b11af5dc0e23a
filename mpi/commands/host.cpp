#include "mpi/commands/host.hpp"

#include <cerrno>
#include <cstdio>
#include <thread>

#include <unistd.h>

#include "core/base/error.hpp"
#include "io/store/files.hpp"
#include "io/text/json_writer.hpp"
#include "io/text/strings.hpp"
#include "mpi/ranks/signals.hpp"

namespace nasp {
namespace {

bool hosted = false;

bool receives_byte() {
  char byte = 0;
  while (true) {
    const ssize_t size = ::read(STDIN_FILENO, &byte, 1);
    if (size >= 0 || errno != EINTR) return size > 0;
  }
}

/// Without the first byte, the launcher does not pass the input on, and its end means nothing.
void stop_with_host(const std::string& request) {
  if (!receives_byte()) return;
  receives_byte();
  // A host that has been killed cannot tidy up.
  std::remove(request.c_str());
  request_stop();
}

}  // namespace

Command accept_host(const std::string& request) {
  hosted = true;
  std::vector<std::string> fields = split(read_if_there(request), '\0');
  std::map<std::string, std::string> stand_ins;
  std::size_t next = 0;
  for (; next + 1 < fields.size() && !fields[next].empty(); next += 2)
    stand_ins[fields[next]] = std::move(fields[next + 1]);
  if (next + 2 >= fields.size())
    throw InputError(request + ": rank 0 finds no request of the Python package there");
  std::thread(stop_with_host, request).detach();
  Command command =
      parse_command_line({fields.begin() + static_cast<std::ptrdiff_t>(next) + 1, fields.end() - 1});
  if (auto* sweep = std::get_if<SweepCommand>(&command))
    sweep->settings.reading.stand_ins = std::move(stand_ins);
  return command;
}

bool has_host() { return hosted; }

void tell_host(std::string_view kind, std::string_view text) {
  if (!hosted) return;
  const std::string event = JsonWriter().array().text(kind).text(as_utf8(text)).end().finish();
  std::fputs(("\nnasp-mpi-event " + event).c_str(), stdout);
  std::fflush(stdout);
}

}  // namespace nasp

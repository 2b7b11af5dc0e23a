#include "core/version.hpp"

#include <fmt/format.h>

namespace nasp {

std::string version() { return NASP_VERSION; }

std::string library_versions() {
  return fmt::format("Cbc {}\nClp {}\nEigen {}\n", NASP_CBC_VERSION, NASP_CLP_VERSION, NASP_EIGEN_VERSION);
}

}  // namespace nasp

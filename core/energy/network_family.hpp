#pragma once

#include <cstdint>

// Without the rest of network.hpp, as every command includes this.

namespace nasp {

struct Network;
struct NetworkPolicy;

struct NetworkShape {
  int countries = 4;
  int plants = 6;  ///< The thermal plants of each country.
  int hours = 24;
  int firms = 0;  ///< If there are any, they lead instead of the governments.
  bool lines = false;
  bool storage = false;
  bool fixed_demand = false;
};

/// Fills an empty network and its policy. Countries lie in a row from west to east, across which the wind
/// travels. The hours are consecutive, and weighted to a year. A seed gives the same on every platform.
void generate_network(const NetworkShape& shape, std::uint64_t seed, Network& network, NetworkPolicy& policy);

}  // namespace nasp

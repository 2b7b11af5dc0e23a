#pragma once

#include <cstdint>
#include <string_view>
#include <variant>

#include "core/energy/network.hpp"

// A network's components as lists of named attributes, for the code that checks, reads, changes or writes
// them.

namespace nasp {

/// The numbers that an attribute may take. Only a `limit` may be infinite.
enum class Admits : std::uint8_t { any, nonzero, nonnegative, positive, fraction, limit };

struct Attribute {
  std::string_view name;
  std::variant<std::string*, bool*, double*, TimeSeries*> place;
  Admits admits = Admits::any;

  template <class T>
  [[nodiscard]] T* as() const {
    return std::holds_alternative<T*>(place) ? std::get<T*>(place) : nullptr;
  }
  /// None for text and truth values.
  [[nodiscard]] std::span<double> numbers() const;
};

struct ComponentView {
  Network::Component* component = nullptr;
  std::vector<Attribute> attributes;  ///< The same ones for all components of a list.
};

/// The components of one kind, under PyPSA's name for their list.
struct ComponentList {
  std::string_view name;
  std::vector<ComponentView> views;
};

/// They point into the network.
std::vector<ComponentList> lists_of(Network& network);

/// Gives one of the network's lists this many components.
ComponentList resized_list(Network& network, std::string_view list, std::size_t size);

/// The lists of a network that has one component of each kind, with the default values.
const std::vector<ComponentList>& default_lists();

/// Throws InputError for a repeated name, a series of the wrong length or a number that is not admitted.
void check_attributes(Network& network);

/// The same for the numbers and the leaders of a policy.
void check_policy(const NetworkPolicy& policy);

[[noreturn]] void reject_leader(std::string_view name, std::string_view problem);
/// The message names the list's file in a PyPSA folder.
[[noreturn]] void reject_component(std::string_view list, std::string_view name, std::string_view problem);

/// A series of one value if all are equal.
TimeSeries compact_series(std::vector<double> values);

}  // namespace nasp

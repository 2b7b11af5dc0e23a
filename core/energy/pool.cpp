#include "core/energy/pool.hpp"

#include <set>

#include "core/base/random.hpp"
#include "core/model/builder.hpp"

namespace nasp {
namespace {

class PoolMaker {
 public:
  PoolMaker(const PoolShape& shape, std::uint64_t seed)
      : shape_(shape),
        random_(seed),
        builder_("pool market " + std::to_string(seed)),
        operator_(builder_.add_follower("operator")),
        plant_size_(std::max(1, usual_load * shape.buses / (shape.firms * shape.plants))),
        surplus_(shape.buses) {}

  Game make() && {
    for (int bus = 0; bus < shape_.buses; ++bus) add_town(bus);
    add_network();
    for (int bus = 0; bus < shape_.buses; ++bus)
      prices_.push_back(builder_.add_price(operator_, label("price_", bus)));
    for (int firm = 0; firm < shape_.firms; ++firm) add_firm(firm);
    for (int bus = 0; bus < shape_.buses; ++bus)
      builder_.constrain(operator_, equal(surplus_[bus], 0), prices_[bus]);
    builder_.minimize(operator_, std::move(cost_));
    return std::move(builder_).build();
  }

 private:
  static constexpr int usual_load = 80;
  static constexpr double highest_bid = 120;
  static constexpr double bid_step = 6;

  static std::string label(const char* stem, int index) { return stem + std::to_string(index + 1); }

  /// What an output costs beyond its first unit's cost, if the marginal cost rises by `rise` up to
  /// `capacity`.
  [[nodiscard]] Expression rising_cost(Symbol output, double rise, double capacity) const {
    if (shape_.bids == Bids::flat) return 0;
    return std::ceil(5000 * rise / capacity) / 10000 * Expression(output) * output;
  }

  /// The demand at a bus. At every third one, a dear plant offers at its true cost.
  void add_town(int bus) {
    const double choke_price = 5 * random_.between(20, 30);
    const double slope = random_.between(8, 16) / 10.0;
    if (shape_.bids == Bids::flat) {
      for (const auto& [stem, share] : {std::pair("load_", 0.8), std::pair("spare_load_", 0.4)}) {
        const Symbol load =
            builder_.add_variable(operator_, label(stem, bus), {0, std::round(0.3 * choke_price / slope)});
        cost_ -= std::round(share * choke_price) * Expression(load);
        surplus_[bus] -= load;
      }
    } else {
      const Symbol load = builder_.add_variable(operator_, label("load_", bus), nonnegative);
      cost_ += (0.5 * slope * Expression(load) - choke_price) * load;
      surplus_[bus] -= load;
    }
    if (bus % 3 != 0) return;
    const double capacity = 5 * random_.between(6, 14);
    const double cost = random_.between(45, 70);
    const Symbol output = builder_.add_variable(operator_, label("reserve_", bus), {0, capacity});
    cost_ += cost * Expression(output) + rising_cost(output, 20, capacity);
    surplus_[bus] += output;
  }

  /// Each bus is joined to one of the few before it, and every second one to two of them, which makes loops.
  void add_network() {
    constexpr int reach = 5;
    std::vector<Expression> angles{0};
    for (int bus = 1; bus < shape_.buses; ++bus) {
      angles.emplace_back(builder_.add_variable(operator_, label("angle_", bus), unrestricted));
      std::set<int> neighbours;
      while (length(neighbours) < 2 - bus % 2)
        neighbours.insert(random_.between(std::max(0, bus - reach), bus - 1));
      for (const int other : neighbours) {
        const Expression flow = random_.between(2, 8) * (angles[other] - angles[bus]);
        const int limit = usual_load / 8 + plant_size_ * random_.between(5, 60) / 100;
        builder_.constrain(operator_, less_equal(flow, limit));
        builder_.constrain(operator_, greater_equal(flow, -limit));
        surplus_[other] -= flow;
        surplus_[bus] += flow;
      }
    }
  }

  void add_firm(int index) {
    const Agent firm = builder_.add_leader(label("firm_", index));
    Expression profit;
    for (int plant = index * shape_.plants; plant < (index + 1) * shape_.plants; ++plant) {
      const int bus = random_.between(0, shape_.buses - 1);
      const double capacity = std::ceil(plant_size_ * random_.between(90, 150) / 100.0);
      const double cost = random_.between(12, 36);
      const double rise = random_.between(10, 30);
      const bool is_dispatched = shape_.bids != Bids::quantity;
      const Symbol output =
          builder_.add_variable(is_dispatched ? operator_ : firm, label("output_", plant), {0, capacity});
      if (is_dispatched) cost_ += add_bid(firm, plant) * output + rising_cost(output, rise, capacity);
      profit += (Expression(prices_[bus]) - cost) * output - rising_cost(output, rise, capacity);
      surplus_[bus] += output;
    }
    builder_.maximize(firm, std::move(profit));
  }

  Expression add_bid(Agent firm, int plant) {
    if (shape_.bids != Bids::grid) return builder_.add_variable(firm, label("bid_", plant), {0, highest_bid});
    return bid_step *
           Expression(builder_.add_integer(firm, label("steps_", plant), {0, highest_bid / bid_step}));
  }

  PoolShape shape_;
  Random random_;
  GameBuilder builder_;
  Agent operator_;
  int plant_size_;
  std::vector<Expression> surplus_;  ///< What reaches each bus, less what leaves it.
  std::vector<Symbol> prices_;
  Expression cost_;  ///< The operator's.
};

}  // namespace

Game pool_game(const PoolShape& shape, std::uint64_t seed) { return PoolMaker(shape, seed).make(); }

}  // namespace nasp

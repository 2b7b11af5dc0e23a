#include <boost/dynamic_bitset.hpp>

#include "core/base/stop.hpp"
#include "core/hull/reduction.hpp"

namespace nasp {
namespace {

constexpr std::size_t most_rays = 1500;

using Vector = std::vector<double>;

struct Ray {
  Vector direction;
  boost::dynamic_bitset<> tight;  ///< Among the inequalities so far.
};

double side(const Constraint& row, const Vector& direction) {
  return dot(row.terms, direction).beyond(tol::data);
}

/// a + factor * b, of norm 1.
Vector blend(Vector a, double factor, const Vector& b) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    const double sum = a[k] + factor * b[k];
    a[k] = std::abs(sum) <= tol::data * std::abs(a[k]) ? 0 : sum;
  }
  const double norm = max_norm(a);
  for (double& value : a) value /= norm > 0 ? norm : 1;
  return a;
}

/// A cone as its lines and extreme rays, cut by one row after another.
class Cone {
 public:
  explicit Cone(const Block& block) : inequalities_(block.columns.size()) {
    for (std::size_t c = 0; c < block.columns.size(); ++c) {
      Vector unit(block.columns.size());
      unit[c] = 1;
      if (block.columns[c].free) {
        lines_.push_back(std::move(unit));
      } else {
        rays_.push_back({std::move(unit), boost::dynamic_bitset<>(inequalities_).set().reset(c)});
      }
    }
  }

  /// False if the rays become too many.
  bool cut(const Constraint& row) {
    if (!cut_line(row) && !cut_rays(row)) return false;
    ++inequalities_;
    return true;
  }

  [[nodiscard]] std::vector<Vector> generators() const {
    std::vector<Vector> all;
    all.reserve(rays_.size());
    for (const Ray& ray : rays_) all.push_back(ray.direction);
    for (const Vector& line : lines_) {
      all.push_back(line);
      all.push_back(blend(Vector(line.size()), -1, line));
    }
    return all;
  }

 private:
  /// If a line crosses the row, everything else slides along it onto the row.
  bool cut_line(const Constraint& row) {
    const auto steepest = std::max_element(
        lines_.begin(), lines_.end(),
        [&](const Vector& a, const Vector& b) { return std::abs(side(row, a)) < std::abs(side(row, b)); });
    if (steepest == lines_.end() || side(row, *steepest) == 0) return false;
    const Vector line = std::move(*steepest);
    const double slope = side(row, line);
    lines_.erase(steepest);
    for (Vector& other : lines_) other = blend(other, -side(row, other) / slope, line);
    for (Ray& ray : rays_) {
      ray.direction = blend(ray.direction, -side(row, ray.direction) / slope, line);
      ray.tight.push_back(true);
    }
    if (!row.equality) {
      rays_.push_back(
          {blend(Vector(line.size()), slope, line), boost::dynamic_bitset<>(inequalities_).set()});
      rays_.back().tight.push_back(false);
    }
    return true;
  }

  /// Each edge from a ray inside to a ray outside crosses the row in a new ray.
  bool cut_rays(const Constraint& row) {
    std::vector<double> sides;
    sides.reserve(rays_.size());
    for (const Ray& ray : rays_) sides.push_back(side(row, ray.direction));
    std::vector<Ray> next;
    boost::dynamic_bitset<> common;
    for (std::size_t in = 0; in < rays_.size(); ++in) {
      Stop::poll();
      if (sides[in] == 0 || (sides[in] > 0 && !row.equality)) {
        next.push_back(rays_[in]);
        next.back().tight.push_back(sides[in] == 0);
      }
      for (std::size_t out = 0; sides[in] > 0 && out < rays_.size(); ++out) {
        if (sides[out] >= 0) continue;
        common = rays_[in].tight;
        common &= rays_[out].tight;
        if (!is_edge(in, out, common)) continue;
        next.push_back({blend(rays_[in].direction, -sides[in] / sides[out], rays_[out].direction), common});
        next.back().tight.push_back(true);
      }
      if (next.size() > most_rays) return false;
    }
    rays_ = std::move(next);
    return true;
  }

  [[nodiscard]] bool is_edge(std::size_t a, std::size_t b, const boost::dynamic_bitset<>& common) const {
    for (std::size_t other = 0; other < rays_.size(); ++other) {
      if (other != a && other != b && common.is_subset_of(rays_[other].tight)) return false;
    }
    return true;
  }

  std::size_t inequalities_;
  std::vector<Vector> lines_;
  std::vector<Ray> rays_;
};

/// Equations go first, as they lower the dimension. Rows far from the origin go last: they seldom cut
/// anything by then, and vertices made from far ones would lose their digits.
std::vector<const Constraint*> cutting_order(const Block& block) {
  const auto distance = [&](const Constraint* row) {
    double offset = 0;
    double normal = 0;
    for (const Term& term : row->terms) {
      double& part = block.columns[term.index].weight != 0 ? offset : normal;
      part = std::max(part, std::abs(term.coefficient));
    }
    return row->equality ? -1 : offset / normal;
  };
  std::vector<const Constraint*> rows;
  rows.reserve(block.rows.size());
  for (const Constraint& row : block.rows) rows.push_back(&row);
  std::stable_sort(rows.begin(), rows.end(),
                   [&](const Constraint* a, const Constraint* b) { return distance(a) < distance(b); });
  return rows;
}

/// Whether rounding has left the generator in the cone.
bool lies_in(const Block& block, const Vector& generator) {
  return std::all_of(block.rows.begin(), block.rows.end(), [&](const Constraint& row) {
    const Sum value = dot(row.terms, generator);
    return (row.equality ? std::abs(value.value) : -value.value) <= tol::row * value.size;
  });
}

/// A generator of the cone as a point of weight 1, or a ray of norm 1.
BlockColumn project(const Block& block, const Vector& generator, int primal) {
  auto [weight, image, polyhedron] = share_of(block, generator, primal, tol::data);
  if (weight == 0) normalize(image);
  for (double& value : image) value /= weight == 0 ? 1 : weight;
  return {false, weight == 0 ? 0.0 : 1.0, sparse(image)};
}

}  // namespace

std::optional<Block> generated_block(const Block& block, int primal) {
  if (block.is_generated()) return block;
  if (block.columns.size() > most_rays) return std::nullopt;
  Cone cone(block);
  for (const Constraint* row : cutting_order(block)) {
    if (!cone.cut(*row)) return std::nullopt;
  }
  Block generated{block.player, block.polyhedron, {}, {}};
  bool has_point = false;
  for (const Vector& generator : cone.generators()) {
    if (!lies_in(block, generator)) return std::nullopt;
    BlockColumn column = project(block, generator, primal);
    has_point = has_point || column.weight > 0;
    if (column.weight > 0 || !column.image.empty()) generated.columns.push_back(std::move(column));
  }
  // Without a point, the polyhedron is non-empty only within the LP's tolerance.
  if (!has_point) return std::nullopt;
  return generated;
}

}  // namespace nasp

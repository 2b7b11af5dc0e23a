#pragma once

#include "core/lp/path.hpp"
#include "core/tree/node_solver.hpp"

namespace nasp {

/// The path over these columns. Followers determine them, but for a stretch of those that they see.
Path response_path(const Searched& problem, std::span<const int> columns, int first_seen, int end_seen);

/// Followers of whom a node has fixed all that they see, or all but one column. Their response is followed
/// along that, and each piece becomes a child in which nearly all their pairs are settled.
class Responses : public Rule {
 public:
  /// The problem must outlive this.
  explicit Responses(const Searched& problem);

  Verdict propagate(Visit& visit) override;

 private:
  struct Group {
    check::Reaction reaction;
    check::Dependence dependence;
    std::optional<Path> path;  ///< Over the reaction's columns, and then those that are seen.
    int failures = 0;
    int rest = 0;  ///< The nodes that it lets pass after a failure.
  };

  [[nodiscard]] Path path_of(const Group& group) const;
  [[nodiscard]] std::vector<double> point_of(const Group& group, double ahead) const;
  bool narrow_link(int link, Visit& visit);
  check::Course follow(Group& group, int link);
  Verdict branch(Group& group, int link, Visit& visit);

  const Searched& problem_;
  std::vector<Group> groups_;
  Bounds bounds_;  ///< Of the node.
  std::optional<Simplex> ranger_;
};

}  // namespace nasp

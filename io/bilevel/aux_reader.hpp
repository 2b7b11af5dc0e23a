#pragma once

#include <optional>

#include "io/text/text_file.hpp"

namespace nasp {

/// What an AUX file says about the follower, in any of its dialects.
struct AuxFile {
  /// A column or a row of the MPS file.
  struct Reference {
    std::string word;
    int line = 0;
    bool may_be_index = false;  ///< True after LC and LR; a section holds names.
  };

  /// The leader may shut down the MPS file's columns, each at a cost, within a budget.
  struct Interdiction {
    std::vector<double> costs;
    double budget = 0;
    int line = 0;  ///< Of the budget.
  };

  std::vector<Reference> columns;
  std::vector<double> costs;  ///< One for each of the columns.
  std::vector<Reference> rows;
  bool maximizes = false;
  std::optional<Interdiction> interdiction;
};

/// Checks all that needs no MPS file. An InputError names the line.
AuxFile read_aux(std::string_view text, Warnings& warnings);

}  // namespace nasp

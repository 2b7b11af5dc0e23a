#pragma once

#include <map>

#include "core/energy/network.hpp"
#include "io/pypsa/sheet.hpp"

namespace nasp {

/// PyPSA's standard types of lines and transformers, and those of a folder.
class BranchTypes {
 public:
  BranchTypes();

  /// These add the rows of line_types.csv and of transformer_types.csv.
  void add_line_types(Sheet sheet);
  void add_transformer_types(Sheet sheet);

  /// If the sheet's present row names a type, these set what follows from it.
  void apply(Sheet& sheet, Network::Line& line) const;
  void apply(Sheet& sheet, Network::Transformer& transformer) const;

 private:
  struct LineType {
    double r_per_length;
    double x_per_length;
  };
  struct TransformerType {
    double s_nom;
    double vsc;
    double vscr;
    double tap_neutral;
    double tap_step;
  };

  std::map<std::string, LineType, std::less<>> lines_;
  std::map<std::string, TransformerType, std::less<>> transformers_;
};

}  // namespace nasp

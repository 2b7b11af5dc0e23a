#include "io/pypsa/branch_types.hpp"

#include "io/text/strings.hpp"

namespace nasp {
namespace {

// The figures of the standard types of PyPSA 1.1.2 (MIT licence), which has most of them from pandapower.

constexpr std::string_view standard_line_types = R"(name,r_per_length,x_per_length
149-AL1/24-ST1A 10.0,0.194,0.315
149-AL1/24-ST1A 110.0,0.194,0.41
149-AL1/24-ST1A 20.0,0.194,0.337
15-AL1/3-ST1A 0.4,1.8769,0.35
184-AL1/30-ST1A 110.0,0.1571,0.4
184-AL1/30-ST1A 20.0,0.1571,0.33
24-AL1/4-ST1A 0.4,1.2012,0.335
243-AL1/39-ST1A 110.0,0.1188,0.39
243-AL1/39-ST1A 20.0,0.1188,0.32
305-AL1/39-ST1A 110.0,0.0949,0.38
34-AL1/6-ST1A 10.0,0.8342,0.36
34-AL1/6-ST1A 20.0,0.8342,0.382
48-AL1/8-ST1A 0.4,0.5939,0.3
48-AL1/8-ST1A 10.0,0.5939,0.35
48-AL1/8-ST1A 20.0,0.5939,0.372
48-AL1/8-ST1A 110.0,0.5939,0.46
70-AL1/11-ST1A 10.0,0.4132,0.339
70-AL1/11-ST1A 20.0,0.4132,0.36
70-AL1/11-ST1A 110.0,0.4132,0.45
94-AL1/15-ST1A 0.4,0.306,0.29
94-AL1/15-ST1A 10.0,0.306,0.33
94-AL1/15-ST1A 20.0,0.306,0.35
94-AL1/15-ST1A 110.0,0.306,0.44
122-AL1/20-ST1A 10.0,0.2376,0.323
122-AL1/20-ST1A 20.0,0.2376,0.344
122-AL1/20-ST1A 110.0,0.2376,0.43
490-AL1/64-ST1A 220.0,0.059,0.285
490-AL1/64-ST1A 380.0,0.059,0.253
490-AL1/64-ST1A 110.0,0.059,0.37
679-AL1/86-ST1A 110.0,0.042,0.36
679-AL1/86-ST1A 220.0,0.042,0.275
679-AL1/86-ST1A 380.0,0.042,0.25
N2XS(FL)2Y 1x120 RM/35 64/110 kV,0.153,0.166
N2XS(FL)2Y 1x185 RM/35 64/110 kV,0.099,0.156
N2XS(FL)2Y 1x240 RM/35 64/110 kV,0.075,0.149
N2XS(FL)2Y 1x300 RM/35 64/110 kV,0.06,0.144
NA2XS2Y 1x95 RM/25 6/10 kV,0.313,0.123
NA2XS2Y 1x185 RM/25 6/10 kV,0.161,0.11
NA2XS2Y 1x240 RM/25 6/10 kV,0.122,0.105
NA2XS2Y 1x150 RM/25 12/20 kV,0.206,0.116
NA2XS2Y 1x185 RM/25 12/20 kV,0.161,0.117
NA2XS2Y 1x240 RM/25 12/20 kV,0.122,0.112
NA2XS2Y 1x120 RM/25 12/20 kV,0.253,0.119
NA2XS2Y 1x70 RM/25 12/20 kV,0.443,0.132
NA2XS2Y 1x95 RM/25 12/20 kV,0.313,0.132
NA2XS2Y 1x150 RM/25 6/10 kV,0.206,0.11
NA2XS2Y 1x120 RM/25 6/10 kV,0.253,0.113
NA2XS2Y 1x70 RM/25 6/10 kV,0.443,0.123
NAYY 4x120 SE,0.225,0.08
NAYY 4x150 SE,0.208,0.08
NAYY 4x50 SE,0.642,0.083
Al/St 240/40 2-bundle 220.0,0.06,0.301
Al/St 240/40 3-bundle 300.0,0.04,0.265
Al/St 240/40 4-bundle 380.0,0.03,0.246
Al/St 490/64 4-bundle 380.0,0.015,0.16
HTLS 4-bundle 380.0,0.02,0.26
Al/St 560/50 4-bundle 750.0,0.013,0.276
HVDC XLPE 1000,0.0022,1e-06
HVDC Oil filled 1400,0.00264,1e-06
)";

constexpr std::string_view standard_transformer_types = R"(name,s_nom,vsc,vscr,tap_step
0.25 MVA 10/0.4 kV,0.25,4,1.2,2.5
0.25 MVA 20/0.4 kV,0.25,6,1.44,2.5
0.4 MVA 10/0.4 kV,0.4,4,1.325,2.5
0.4 MVA 20/0.4 kV,0.4,6,1.425,2.5
0.63 MVA 10/0.4 kV,0.63,4,1.0794,2.5
0.63 MVA 20/0.4 kV,0.63,6,1.206,2.5
100 MVA 220/110 kV,100,12,0.26,1.5
160 MVA 380/110 kV,160,12.2,0.25,1.5
25 MVA 110/10 kV,25,10.04,0.276,1.5
25 MVA 110/20 kV,25,11.2,0.282,1.5
40 MVA 110/10 kV,40,10.04,0.295,1.5
40 MVA 110/20 kV,40,11.2,0.302,1.5
63 MVA 110/10 kV,63,10.04,0.31,1.5
63 MVA 110/20 kV,63,11.2,0.322,1.5
)";

/// The type of the sheet's present row, or null if it has none.
template <class Types>
const typename Types::mapped_type* type_in(const Sheet& sheet, const Types& types, std::string_view file) {
  const std::string_view name = sheet.cell(sheet.column("type"));
  if (name.empty()) return nullptr;
  if (const auto found = types.find(name); found != types.end()) return &found->second;
  std::vector<std::string_view> names;
  names.reserve(types.size());
  for (const auto& type : types) names.emplace_back(type.first);
  sheet.fail(in_quotes(sheet.name()) + " has the type " + in_quotes(name) +
             ", which is neither a standard type nor in " + std::string(file) + suggestion(name, names));
}

double positive_in(Sheet& sheet, std::string_view column, double otherwise) {
  const double value = sheet.number(column).value_or(otherwise);
  if (value <= 0)
    sheet.fail(in_quotes(sheet.name()) + " has a type, so it needs a positive " + std::string(column));
  return value;
}

}  // namespace

BranchTypes::BranchTypes() {
  Warnings none;
  add_line_types({"", standard_line_types, none});
  add_transformer_types({"", standard_transformer_types, none});
}

void BranchTypes::add_line_types(Sheet sheet) {
  const auto number = [&](std::string_view column) { return sheet.number(column).value_or(0); };
  while (sheet.next()) lines_[std::string(sheet.name())] = {number("r_per_length"), number("x_per_length")};
}

void BranchTypes::add_transformer_types(Sheet sheet) {
  const auto number = [&](std::string_view column) { return sheet.number(column).value_or(0); };
  while (sheet.next()) {
    transformers_[std::string(sheet.name())] = {number("s_nom"), number("vsc"), number("vscr"),
                                                number("tap_neutral"), number("tap_step")};
  }
}

void BranchTypes::apply(Sheet& sheet, Network::Line& line) const {
  const LineType* type = type_in(sheet, lines_, "line_types.csv");
  if (type == nullptr) return;
  const double length = positive_in(sheet, "length", 0) / positive_in(sheet, "num_parallel", 1);
  line.r = type->r_per_length * length;
  line.x = type->x_per_length * length;
}

void BranchTypes::apply(Sheet& sheet, Network::Transformer& transformer) const {
  const TransformerType* type = type_in(sheet, transformers_, "transformer_types.csv");
  if (type == nullptr) return;
  const double parallel = positive_in(sheet, "num_parallel", 1);
  transformer.r = type->vscr / 100 / parallel;
  transformer.x = std::sqrt(type->vsc * type->vsc - type->vscr * type->vscr) / 100 / parallel;
  transformer.s_nom = type->s_nom;
  transformer.tap_ratio =
      1 + (sheet.number("tap_position").value_or(0) - type->tap_neutral) * type->tap_step / 100;
}

}  // namespace nasp

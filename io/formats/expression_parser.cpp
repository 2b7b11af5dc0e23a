#include "io/formats/expression_parser.hpp"

#include <array>
#include <charconv>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

// Typeset signs, which come with text pasted from a paper.
constexpr std::string_view minus_sign = "\xE2\x88\x92";
constexpr std::string_view en_dash = "\xE2\x80\x93";
constexpr std::string_view times_sign = "\xC3\x97";
constexpr std::string_view at_most_sign = "\xE2\x89\xA4";
constexpr std::string_view at_least_sign = "\xE2\x89\xA5";
constexpr std::string_view no_break_space = "\xC2\xA0";

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// The length of the identifier that `text` starts with. Letters of any script count.
std::size_t identifier_length(std::string_view text) {
  constexpr std::array signs{minus_sign, en_dash, times_sign, at_most_sign, at_least_sign, no_break_space};
  std::size_t size = 0;
  for (; size < text.size(); ++size) {
    const char c = text[size];
    if ((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || (size > 0 && is_digit(c))) continue;
    const auto starts_here = [&](std::string_view sign) { return text.substr(size).starts_with(sign); };
    if (static_cast<unsigned char>(c) < 0x80 || std::any_of(signs.begin(), signs.end(), starts_here)) break;
  }
  return size;
}

}  // namespace

/// Recursive descent over one text.
class ExpressionParser::Reading {
 public:
  Reading(std::string_view text, const Resolve& resolve, ExpressionParser& parser)
      : text_(text), rest_(text), resolve_(resolve), parser_(parser) {}

  Expression sum() {
    Expression total = product();
    while (true) {
      if (accept("+")) {
        total += product();
      } else if (accept_minus()) {
        total += -product();
      } else {
        return total;
      }
    }
  }

  bool accept(std::string_view token) {
    skip_blanks();
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  void finish() {
    skip_blanks();
    if (rest_.empty()) return;
    if (rest_.find_first_of("<>=") == 0)
      expected("the end; a constraint has exactly one of <=, >= and =, and an objective none");
    expected(identifier_length(rest_) > 0 || rest_[0] == '(' ? "an operator; write a product with *"
                                                             : "an operator or the end");
  }

  [[noreturn]] void expected(std::string_view what) const {
    throw InputError(fmt::format("at {} of {}: expected {}", rest_.empty() ? "the end" : in_quotes(rest_),
                                 in_quotes(text_), what));
  }

 private:
  bool accept_minus() { return accept("-") || accept(minus_sign) || accept(en_dash); }

  void skip_blanks() {
    while (!rest_.empty() &&
           (static_cast<unsigned char>(rest_[0]) <= ' ' || rest_.starts_with(no_break_space))) {
      rest_.remove_prefix(rest_.starts_with(no_break_space) ? no_break_space.size() : 1);
    }
  }

  [[noreturn]] void refuse(std::string_view start, std::string_view problem) const {
    throw InputError(fmt::format("the term {} {}",
                                 in_quotes(trim(start.substr(0, start.size() - rest_.size()))), problem));
  }

  void spend(std::size_t terms) {
    std::size_t& left = has_named_sum_ ? parser_.defined_terms_left_ : parser_.terms_left_;
    if (terms > left) {
      throw InputError(fmt::format("the game's expressions{} expand to over the limit of {} terms",
                                   has_named_sum_ ? " with definitions" : "",
                                   has_named_sum_ ? limits::defined_terms : limits::terms));
    }
    if ((spent_ += terms) > limits::terms)
      throw InputError(
          fmt::format("{} expands to over the limit of {} terms", in_quotes(text_), limits::terms));
    left -= terms;
  }

  Expression meaning(std::string_view owner, std::string_view name) {
    Expression result = resolve_(owner, name);
    if (result.monomials().size() > 1) {
      has_named_sum_ = true;
      spend(result.monomials().size());
    }
    return result;
  }

  Expression multiply(std::string_view start, Expression a, Expression b) {
    // A product of two single terms takes their place, and needs no more room.
    if (a.monomials().size() > 1 || b.monomials().size() > 1) {
      spend(a.simplify().monomials().size() * b.simplify().monomials().size());
    }
    if (a.degree() + b.degree() > 2 && a.simplify().degree() + b.simplify().degree() > 2)
      refuse(start, "has a degree above 2; multiply at most two variables or prices");
    return std::move(a) * std::move(b);
  }

  Expression product() {
    const std::string_view start = rest_;
    spend(1);
    Expression result = signed_factor();
    while (true) {
      if (accept("*") || accept(times_sign)) {
        result = multiply(start, std::move(result), signed_factor());
      } else if (accept("/")) {
        Expression divisor = signed_factor();
        if (divisor.simplify().degree() > 0) refuse(start, "divides by a variable");
        if (divisor.constant() == 0) refuse(start, "divides by 0");
        result = multiply(start, std::move(result), 1 / divisor.constant());
      } else {
        return result;
      }
    }
  }

  Expression signed_factor() {
    if (++depth_ > limits::expression_depth) {
      throw InputError(fmt::format("{} is nested over the limit of {} levels", in_quotes(text_),
                                   limits::expression_depth));
    }
    Expression result;
    if (accept_minus()) {
      result = -signed_factor();
    } else {
      result = accept("+") ? signed_factor() : power();
    }
    --depth_;
    return result;
  }

  Expression power() {
    const std::string_view start = rest_;
    Expression base = atom();
    if (!accept("^") && !accept("**")) return base;
    Expression exponent = signed_factor();
    if (exponent.simplify().degree() > 0) refuse(start, "has a variable in its exponent");
    const double times = exponent.constant();
    if (base.simplify().degree() == 0) {
      const double value = std::pow(base.constant(), times);
      if (!std::isfinite(value)) refuse(start, "is not a finite number");
      return value;
    }
    if (times == 2) return multiply(start, base, base);
    if (times != 0 && times != 1) refuse(start, "is not linear or quadratic");
    return times == 0 ? Expression(1) : base;
  }

  Expression atom() {
    if (accept("(")) {
      Expression inner = sum();
      if (!accept(")")) expected("an operator or )");
      return inner;
    }
    if (!rest_.empty() && (is_digit(rest_[0]) || rest_[0] == '.')) {
      double value = 0;
      const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
      if (error != std::errc()) expected("a finite number");
      rest_.remove_prefix(static_cast<std::size_t>(end - rest_.data()));
      return value;
    }
    const std::string_view first = name();
    if (!rest_.starts_with('.')) return meaning({}, first);
    rest_.remove_prefix(1);
    return meaning(first, name());
  }

  std::string_view name() {
    const bool ticked = rest_.starts_with('`');
    const std::size_t end = ticked ? rest_.find('`', 1) : identifier_length(rest_);
    if (end == std::string_view::npos) expected("a closing backtick");
    if (end <= (ticked ? 1U : 0U)) expected("a number, a name or (");
    const std::string_view found = ticked ? rest_.substr(1, end - 1) : rest_.substr(0, end);
    rest_.remove_prefix(ticked ? end + 1 : end);
    return found;
  }

  std::string_view text_;
  std::string_view rest_;
  const Resolve& resolve_;
  ExpressionParser& parser_;
  std::size_t spent_ = 0;
  bool has_named_sum_ = false;
  int depth_ = 0;
};

Expression ExpressionParser::expression(std::string_view text, const Resolve& resolve) {
  Reading reading(text, resolve, *this);
  Expression result = reading.sum();
  reading.finish();
  return result;
}

Relation ExpressionParser::relation(std::string_view text, const Resolve& resolve) {
  Reading reading(text, resolve, *this);
  Expression left = reading.sum();
  Relation result;
  if (reading.accept("<=") || reading.accept(at_most_sign)) {
    result = less_equal(left, reading.sum());
  } else if (reading.accept(">=") || reading.accept(at_least_sign)) {
    result = greater_equal(std::move(left), reading.sum());
  } else if (reading.accept("==") || reading.accept("=")) {
    result = equal(std::move(left), reading.sum());
  } else {
    reading.expected("an operator, or one of <=, >= and =");
  }
  reading.finish();
  return result;
}

std::string spelt(std::string_view name) {
  return identifier_length(name) == name.size() ? std::string(name) : fmt::format("`{}`", name);
}

}  // namespace nasp

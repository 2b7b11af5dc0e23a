#include "core/dispatch/surveying.hpp"

#include <optional>

#include "core/base/error.hpp"
#include "core/check/audit.hpp"
#include "core/check/course.hpp"
#include "core/dispatch/walk.hpp"

namespace nasp {
namespace {

class Surveyor {
 public:
  Surveyor(const Dispatch& dispatch, const Survey& survey)
      : dispatch_(dispatch),
        survey_(survey),
        span_(dispatch, survey.leader),
        walk_(span_),

        cleared_{0, std::vector<double>(span_.hours * dispatch.quantities.size()),
                 std::vector<double>(span_.hours * dispatch.needs.size())} {
    if (survey.is_audited) audit_.emplace(dispatch, survey.leader);
  }

  Findings run() {
    for (auto [probability, values] : survey_.combinations) {
      if (survey_.leader >= 0) values[survey_.leader] = survey_.knots.front();
      span_.load(values, survey_.first_hour);
      for (int hour = 0; hour < survey_.hours; hour += span_.hours) {
        span_.move_to(cleared_.first_hour = survey_.first_hour + hour);
        walk_.clear();
        if (audit_ || survey_.leader < 0) walk_.read(cleared_.quantities, cleared_.prices);
        if (audit_) audit_->begin(values, cleared_);
        if (survey_.leader >= 0) {
          follow(probability);
        } else if (survey_.kind == Survey::Kind::accounts) {
          check::add_accounts(dispatch_, values, cleared_, probability, found_.sums);
        } else {
          add_hours(hour, probability);
        }
      }
    }
    if (survey_.leader >= 0) {
      Course course = sum_.total();
      found_.sums = profile_of(course, survey_.knots);
      if (survey_.kind == Survey::Kind::course) found_.course = std::move(course);
    }
    if (audit_) found_.errors = audit_->errors();
    return std::move(found_);
  }

 private:
  void follow(double probability) {
    const double first = survey_.knots.front();
    sum_.begin(probability * span_.weight());
    walk_.start();
    for (bool goes_on = true; goes_on;) {
      Parabola piece = walk_.payoff();
      goes_on = walk_.advance(survey_.knots.back() - first);
      if (audit_) {
        walk_.read(cleared_.quantities, cleared_.prices);
        piece = audit_->follow(goes_on ? walk_.payoff().at : survey_.knots.back() - first, cleared_);
      }
      if (!std::isfinite(piece.at + piece.value + piece.slope + piece.bend))
        throw NumericalError("a payoff is beyond the range of numbers");
      piece.at += first;
      sum_.add(piece);
    }
  }

  void add_hours(int first, double probability) {
    const std::size_t quantities = dispatch_.quantities.size();
    const std::size_t width = quantities + dispatch_.buses.size();
    found_.sums.resize(survey_.hours * width);
    for (std::size_t hour = 0; hour < static_cast<std::size_t>(span_.hours); ++hour) {
      const std::span<double> own = std::span(found_.sums).subspan((first + hour) * width, width);
      add_scaled(own.first(quantities), probability,
                 std::span(cleared_.quantities).subspan(hour * quantities));
      add_scaled(own.subspan(quantities), probability,
                 std::span(cleared_.prices).subspan(hour * dispatch_.needs.size()));
    }
  }

  const Dispatch& dispatch_;
  const Survey& survey_;
  Span span_;
  Walk walk_;
  std::optional<check::Audit> audit_;
  check::Cleared cleared_;
  CourseSum sum_;
  Findings found_;
};

}  // namespace

Findings findings_of(const Dispatch& dispatch, const Survey& survey) {
  return Surveyor(dispatch, survey).run();
}

}  // namespace nasp

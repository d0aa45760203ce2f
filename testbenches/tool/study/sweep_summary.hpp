#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tool/study/sweep_row.hpp"

namespace pwmstage {

/// Finds the worst point for each main figure and limit. It reads the rows themselves, so a resumed
/// sweep ends with the same summary as an unbroken one.
class SweepSummary {
 public:
  struct Worst {
    std::string figure;
    bool is_least;
    std::string value;
    std::string limit;              ///< Empty if there is none
    bool holds;                     ///< At every point that has the figure
    bool fails_otherwise;           ///< The figure is inside its limit, but the check is stricter.
    std::uint64_t unjudged_points;  ///< Those of the study that lack it
    std::string point;
    std::string path;                 ///< The figure's, in full
    std::optional<double> bound;      ///< The limit, in SI units
    std::vector<std::string> checks;  ///< Those whose failure is this figure's
  };

  SweepSummary(const Study& study, const SweepFormat& format);

  void add(const std::vector<std::string_view>& cells);

  [[nodiscard]] bool all_is_well() const { return tally("fail") + tally("error") == 0; }
  [[nodiscard]] std::string totals() const;
  /// How many have warnings of their own, and the first of those. Empty if none has.
  [[nodiscard]] std::string warned_points() const;
  [[nodiscard]] std::vector<Worst> worst_points() const;
  [[nodiscard]] std::string text() const;

 private:
  struct Watch {
    const Figure* figure;
    std::vector<std::string> checks;  // The names under which a row's reason says that it fails
    std::optional<std::size_t> range_column;  // Of a life: whether its formula holds
    std::size_t column;
    bool lower_is_worse;
    std::optional<double> limit;
    std::optional<double> worst;
    std::uint64_t point = 0;
    std::uint64_t judged_points = 0;
    bool has_failed = false;  // A check can be stricter than its figure.
    bool is_in_range = true;  // At the worst point

    [[nodiscard]] bool is_inside() const {
      return !limit || !worst || (lower_is_worse ? *worst >= *limit : *worst <= *limit);
    }
  };

  void watch(const Figure* figure, bool lower_is_worse, std::optional<double> limit = std::nullopt,
             std::vector<std::string> ratings = {});
  void watch_parts(const Scenario& typical);
  void watch_heat(const Scenario& typical);
  void watch_stress(const std::string& bank, const Scenario& typical);
  [[nodiscard]] std::optional<std::size_t> column_of(const Figure* figure) const;
  void follow(Watch& each, std::uint64_t point, const std::vector<std::string_view>& cells) const;
  [[nodiscard]] std::uint64_t tally(std::string_view verdict) const;

  const Study& study_;
  const SweepFormat& format_;
  std::vector<Watch> watches_;
  std::map<std::string, std::uint64_t, std::less<>> verdicts_;
  std::uint64_t rows_ = 0;
  std::string first_error_;
  std::uint64_t warned_rows_ = 0;
  std::string first_warning_;
};

}  // namespace pwmstage

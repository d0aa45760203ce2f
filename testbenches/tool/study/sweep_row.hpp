#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/support/csv.hpp"
#include "tool/study/study.hpp"

namespace pwmstage {

/// The K-th of N runs of consecutive points, from 1.
struct Shard {
  std::uint64_t number = 1;
  std::uint64_t count = 1;

  /// From K/N. Throws InputError for anything else.
  static Shard parse(std::string_view text);
};

/// A row's last cell, which says what it belongs to.
struct StudyTag {
  std::uint64_t fingerprint = 0;
  std::uint64_t points = 0;
  Shard shard;

  static std::optional<StudyTag> parse(std::string_view text);
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::uint64_t first_point() const {
    return points * (shard.number - 1) / shard.count;
  }
  [[nodiscard]] std::uint64_t end_point() const { return points * shard.number / shard.count; }
};

/// Text that stays text: quoted if need be, and never a spreadsheet's formula.
std::string text_cell(std::string_view text);
/// The text of such a cell, once it has been read.
std::string text_in(std::string_view cell);

/// Where each of an earlier release's columns stands among a later one's, which only adds some.
/// Empty if the two headers are not so related.
std::vector<std::size_t> places_among(std::string_view earlier_header, std::string_view header);

/// A sweep's table: the study's keys, the figures, then verdict, reason, warnings, point and study.
class SweepFormat {
 public:
  static constexpr std::string_view closing_columns = ",verdict,reason,warnings,point,study";
  static constexpr std::size_t closing_count = 5;

  SweepFormat(const Study& study, const Shard& shard);

  /// Keeps to the columns of a file that an earlier release began, if it is one.
  void adopt(std::string_view stored_header);

  [[nodiscard]] const StudyTag& tag() const { return tag_; }
  [[nodiscard]] const std::vector<const Figure*>& figures() const { return figures_; }

  /// Lines come without their end.
  [[nodiscard]] std::string header() const;
  /// Runs a point. One that fails gives a row with its reason. A fresh row is not yet CSV, but has
  /// a line for each cell, so that its summary need not parse it.
  [[nodiscard]] std::string evaluate_row(std::uint64_t point) const;
  [[nodiscard]] std::string error_row(std::uint64_t point, std::string_view reason) const;

  /// A stored row with the verdict of the `fresh` one. It keeps any figures that it has.
  [[nodiscard]] std::string judged_again(std::string_view stored, std::string_view fresh) const;

 private:
  [[nodiscard]] std::string row(std::uint64_t point, const std::vector<std::string>& values,
                                const Result* result, std::string_view reason) const;

  const Study& study_;
  StudyTag tag_;
  std::string tag_text_;
  Findings told_once_;
  std::vector<const Figure*> figures_;
};

/// The column that says which release's checks a row was judged by.
inline constexpr std::string_view checks_column = "run.checks_version";

}  // namespace pwmstage

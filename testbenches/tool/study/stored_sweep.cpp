#include "tool/study/stored_sweep.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstring>
#include <utility>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/bench/support/workers.hpp"

namespace pwmstage {
namespace {

// From a row's end
constexpr std::size_t verdict_place = SweepFormat::closing_count;
constexpr std::size_t reason_place = verdict_place - 1;
constexpr std::size_t point_place = 2;

bool is_a_number(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error != std::errc::invalid_argument && end == text.data() + text.size();
}

std::vector<std::string> cells_of(std::string_view line, char separator) {
  std::vector<std::string> cells;
  try {
    cells = csv_cells(line, separator);
  } catch (const InputError&) {  // It ends inside a quote, as a row that was cut short may.
    return {std::string(line)};
  }
  std::transform(cells.begin(), cells.end(), cells.begin(), text_in);
  return cells;
}

}  // namespace

StoredSweep::StoredSweep(int descriptor, std::filesystem::path path)
    : descriptor_(descriptor), path_(std::move(path)) {
  read_header();
}

void StoredSweep::refuse(std::string_view why) const {
  throw InputError(fmt::format("{}:{}: {}", path_.string(), line_number_, why));
}

std::size_t StoredSweep::line_end(std::size_t from) const {
  const std::size_t feed = unread_.find('\n', from);
  // A Macintosh's CSV ends its lines with a carriage return alone.
  const std::size_t back = std::string_view(unread_).substr(0, feed).find('\r', from);
  return back == std::string::npos || back + 1 == feed ? feed : back;
}

bool StoredSweep::read_line() {
  constexpr std::size_t chunk = 1U << 16U;
  ++line_number_;
  std::size_t end = line_end(taken_);
  while (end == std::string::npos) {
    unread_.erase(0, std::exchange(taken_, 0));
    const std::size_t kept = unread_.size();
    if (kept > limits::scenario_bytes) {
      refuse("this line is far too long for a sweep's");
    }
    unread_.resize(kept + chunk);
    const ssize_t count = pread(descriptor_, &unread_[kept], chunk, static_cast<off_t>(offset_));
    if (count < 0) {
      refuse(std::strerror(errno));
    }
    unread_.resize(kept + static_cast<std::size_t>(count));
    offset_ += static_cast<std::size_t>(count);
    if (count == 0) {
      break;
    }
    end = line_end(kept);
  }
  is_line_whole_ = end != std::string::npos;
  is_plain_ &= !is_line_whole_ || unread_[end] == '\n';
  line_.assign(unread_, taken_, is_line_whole_ ? end - taken_ : end);
  taken_ = is_line_whole_ ? end + 1 : unread_.size();
  return is_line_whole_ || !line_.empty();
}

void StoredSweep::take_names(const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    const Figure* figure = find_figure(folded(name));
    const bool is_closing = names.size() - is_figure_.size() <= SweepFormat::closing_count;
    checks_column_ = folded(name) == checks_column ? is_figure_.size() : checks_column_;
    is_figure_.push_back(figure != nullptr && folded(figure->path) == folded(name));
    header_ += (header_.empty() ? "" : ",") + text_cell(is_closing ? lower_case(name) : name);
  }
}

void StoredSweep::read_header() {
  constexpr std::size_t most_title_lines = 10;
  while (read_line() && line_number_ <= most_title_lines) {
    if (line_.find('\0') != std::string::npos) {
      refuse("this is not UTF-8 text: if it is a sweep, save it as CSV in UTF-8");
    }
    const std::string text = replaced(trimmed(line_), "\uFEFF", "");
    for (const char separator : csv_separators) {
      const std::vector<std::string> names = cells_of(text, separator);
      if (!ends_with(lower_case(joined(names, ",")), SweepFormat::closing_columns)) {
        continue;
      }
      separator_ = separator;
      take_names(names);
      is_plain_ &= line_number_ == 1 && is_line_whole_ && line_ == header_;
      length_ = line_.size() + 1;
      return;
    }
    if (line_number_ == 1 && !is_line_whole_) {
      return;
    }
  }
  if (offset_ > 0) {
    throw InputError(fmt::format("{}: this is foreign: it has no sweep's header, which ends in {}",
                                 path_.string(), SweepFormat::closing_columns.substr(1)));
  }
}

bool StoredSweep::next() {
  while (!header_.empty() && read_line()) {
    cells_ = cells_of(trimmed(line_), separator_);
    // A row that lacks only its line's end cannot be told from one whose study was cut short.
    const bool ends_rightly =
        !cells_.empty() && (tag_ ? lower_case(cells_.back()) == tag_->text() : !is_plain_);
    if (!is_line_whole_ && !ends_rightly) {
      return false;
    }
    if (cells_.empty()) {
      is_plain_ = false;
      continue;
    }
    take_row();
    is_plain_ &= is_line_whole_ && line_ == row_;
    length_ += line_.size() + 1;
    return true;
  }
  return false;
}

void StoredSweep::mend_number(std::size_t column) {
  std::string& cell = cells_[column];
  if (std::string mended = replaced(cell, ",", "."); is_a_number(mended)) {
    has_decimal_commas_ |= mended != cell;
    has_decimal_points_ |= cell.find('.') != std::string::npos;
    if (has_decimal_commas_ && has_decimal_points_) {
      refuse(fmt::format("{} is ambiguous, since the file's numbers have both points and commas",
                         in_quotes(cell)));
    }
    cell = std::move(mended);
  } else if (is_figure_[column]) {
    refuse(fmt::format("this row is damaged: {} in column {} is not a number", in_quotes(cell),
                       column + 1));
  } else {
    cell = text_cell(cell);
  }
}

void StoredSweep::take_row() {
  const std::size_t width = is_figure_.size();
  if (cells_.size() != width) {
    refuse(fmt::format("this row is damaged: it has {} cells, and the header has {}{}",
                       cells_.size(), width,
                       cells_.size() > width && separator_ == ','
                           ? ". Decimal commas need semicolons between the cells"
                           : ""));
  }
  const auto tag = StudyTag::parse(cells_.back() = lower_case(cells_.back()));
  if (!tag || (tag_ && tag->text() != tag_->text())) {
    refuse("this row is damaged, or is of another study or shard than the first");
  }
  tag_ = tag;
  const std::uint64_t point = tag->first_point() + rows_++;
  if (point >= tag->end_point() || cells_[width - point_place] != std::to_string(point + 1)) {
    refuse(fmt::format("this row is out of place: it is of point {}, and {}",
                       in_quotes(cells_[width - point_place]),
                       point < tag->end_point()
                           ? fmt::format("point {} comes next. Sort the rows by point", point + 1)
                           : "the rows before it are all that there are"));
  }
  std::string& verdict = cells_[width - verdict_place];
  verdict = lower_case(verdict);
  if (verdict != "pass" && verdict != "fail" && verdict != "unchecked" && verdict != "error") {
    refuse(fmt::format("this row is damaged: {} is no verdict", in_quotes(verdict)));
  }
  row_.clear();
  for (std::size_t column = 0; column < width; ++column) {
    const bool is_text = column >= width - verdict_place;
    if (!is_text && !cells_[column].empty()) {
      mend_number(column);
    }
    row_.append(column == 0 ? "" : ",")
        .append(is_text ? text_cell(cells_[column]) : cells_[column]);
  }
}

bool StoredSweep::has_crashed() const {
  return cells_[cells_.size() - verdict_place] == "error" &&
         tells_of_a_crash(cells_[cells_.size() - reason_place]);
}

bool StoredSweep::is_an_earlier_pass() const {
  const std::string& verdict = cells_[cells_.size() - verdict_place];
  return (verdict == "pass" || verdict == "unchecked") &&
         (!checks_column_ || whole_number(cells_[*checks_column_]).value_or(0) < checks_version);
}

std::uint64_t StoredSweep::count_unfinished() {
  std::uint64_t killed = 0;
  while (next()) {
    killed += has_crashed() && tells_of_a_kill(cells_[cells_.size() - reason_place]) ? 1 : 0;
  }
  return tag_ ? killed + tag_->end_point() - tag_->first_point() - rows_ : 0;
}

std::optional<std::size_t> StoredSweep::plain_length() const {
  return is_plain_ ? std::optional(length_) : std::nullopt;
}

Descriptor::~Descriptor() { close(descriptor_); }

bool Descriptor::open(const std::filesystem::path& path, int flags) {
  close(descriptor_);
  descriptor_ = ::open(path.c_str(), flags | O_CLOEXEC, 0666);
  return is_open();
}

void require_finished(int descriptor, const std::filesystem::path& path, std::string_view advice) {
  std::uint64_t missing = 0;
  try {
    missing = StoredSweep(descriptor, path).count_unfinished();
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}\n{} has been changed since a sweep wrote it: give the output another name, "
                    "or replace it with --force",
                    error.what(), path.string()));
  }
  if (missing > 0) {
    throw InputError(fmt::format("{} holds an unfinished sweep, with {} point{} to run: {}",
                                 path.string(), missing, missing == 1 ? "" : "s", advice));
  }
}

}  // namespace pwmstage

#include "pwmstage/probes/waveform_writers.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <ostream>
#include <sstream>
#include <stdexcept>

namespace pwmstage {
namespace {

using Kind = WaveformColumn::Kind;

constexpr std::size_t room_per_value = 40;

template <typename... Value>
char* put(char* at, Value... value) {
  return std::to_chars(at, at + room_per_value, value...).ptr;
}

void require_width(const std::vector<double>& values, std::size_t columns) {
  if (values.size() != columns) {
    throw std::invalid_argument("a waveform row needs one value for each column");
  }
}

/// Another number that no plot can tell from it. Some readers take a subnormal one for zero.
double next_to(double value) { return value == 0 ? 1e-30 : std::nextafter(value, 0.0); }

std::string identifier(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  return name.empty() ? "_" : name;
}

std::vector<std::string> scope_path(const std::string& scope) {
  std::vector<std::string> path;
  std::istringstream names(scope);
  for (std::string name; std::getline(names, name, '.');) {
    path.push_back(identifier(name));
  }
  return path;
}

void change_scope(std::ostream& out, std::vector<std::string>& open,
                  const std::vector<std::string>& wanted) {
  while (open.size() > wanted.size() || !std::equal(open.begin(), open.end(), wanted.begin())) {
    out << "$upscope $end\n";
    open.pop_back();
  }
  while (open.size() < wanted.size()) {
    open.push_back(wanted[open.size()]);
    out << "$scope module " << open.back() << " $end\n";
  }
}

/// Letters only, since some readers trip over codes that begin with $ or #.
std::string code_for(std::size_t index) {
  constexpr std::size_t letters = 26;
  std::string code;
  do {
    code += static_cast<char>('A' + index % letters);
    index /= letters;
  } while (index > 0);
  return code;
}

}  // namespace

VcdWriter::VcdWriter(std::ostream& out, const std::vector<WaveformColumn>& columns)
    : out_(out), line_((columns.size() + 2) * room_per_value) {
  out << "$version pwmstage $end\n$timescale 1 ps $end\n";
  std::vector<std::string> open;
  for (const auto& [scope, name, kind] : columns) {
    change_scope(out, open, scope_path(scope));
    variables_.push_back({code_for(variables_.size()), kind, 0, 0});
    const char* type = kind == Kind::bit ? "wire 1" : kind == Kind::count ? "reg 16" : "real 64";
    out << "$var " << type << ' ' << variables_.back().code << ' ' << identifier(name) << " $end\n";
  }
  change_scope(out, open, {});
  out << "$enddefinitions $end\n";
}

void VcdWriter::write(Picoseconds time, const std::vector<double>& values) {
  require_width(values, variables_.size());
  write_held(&values);
  held_time_ = time;
  held_ = values;
}

void VcdWriter::finish() {
  write_held(nullptr);
  held_.clear();
}

char* VcdWriter::put_value(char* at, Kind kind, double value) {
  if (kind == Kind::bit) {
    *at = value != 0 ? '1' : '0';
    return at + 1;
  }
  *at++ = kind == Kind::count ? 'b' : 'r';
  at = kind == Kind::count ? put(at, static_cast<std::uint16_t>(value), 2) : put(at, value);
  *at = ' ';
  return at + 1;
}

void VcdWriter::write_held(const std::vector<double>* next) {
  if (held_.empty()) {
    return;
  }
  char* at = line_.data();
  const auto append = [&at](std::string_view text) {
    at = std::copy(text.begin(), text.end(), at);
  };
  append("#");
  at = put(at, held_time_.count());
  append(is_first_ ? "\n$dumpvars\n" : "\n");
  for (std::size_t index = 0; index < variables_.size(); ++index) {
    Variable& variable = variables_[index];
    double value = held_[index];
    const bool has_stayed = !is_first_ && value == variable.held;
    const bool moves_on = variable.kind != Kind::bit && next != nullptr && (*next)[index] != value;
    const bool is_last = variable.kind != Kind::bit && next == nullptr;
    variable.held = value;
    if (has_stayed && !moves_on && !is_last) {
      continue;
    }
    // GTKWave drops a value that repeats the one before, and would then draw a slope from there.
    if (variable.kind == Kind::real) {
      value = !is_first_ && value == variable.written && moves_on ? next_to(value) : value;
    } else if (has_stayed && moves_on) {
      append("bx ");
      append(variable.code);
      append("\n");
    }
    variable.written = value;
    at = put_value(at, variable.kind, value);
    append(variable.code);
    append("\n");
  }
  append(is_first_ ? "$end\n" : "");
  is_first_ = false;
  out_.write(line_.data(), at - line_.data());
}

CsvWriter::CsvWriter(std::ostream& out, const std::vector<WaveformColumn>& columns)
    : out_(out), columns_(columns.size()), line_((columns.size() + 2) * room_per_value) {
  out << "time";
  for (const WaveformColumn& column : columns) {
    out << ',' << identifier(column.name);
  }
  out << '\n';
}

void CsvWriter::write(Picoseconds time, const std::vector<double>& values) {
  require_width(values, columns_);
  char* at = put(line_.data(), std::chrono::duration<double>(time).count());
  for (const double value : values) {
    *at++ = ',';
    at = put(at, value);
  }
  *at++ = '\n';
  out_.write(line_.data(), at - line_.data());
}

}  // namespace pwmstage

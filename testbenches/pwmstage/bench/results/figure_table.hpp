#pragma once

#include <functional>
#include <optional>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "pwmstage/bench/results/figures.hpp"

// What the tables of figures are written with.
namespace pwmstage::figure_table {

using Value = std::optional<double>;
using Owner = Figure::Owner;
using Span = Figure::Span;
using Table = std::vector<Figure>;

template <typename T>
Value number(const T& value) {
  if constexpr (std::is_arithmetic_v<T>) {
    return static_cast<double>(value);
  } else {
    return value.value();
  }
}

template <typename T>
Value number(const std::optional<T>& value) {
  return value ? number(*value) : std::nullopt;
}

template <typename T>
const T* if_any(const std::optional<T>& value) {
  return value ? &*value : nullptr;
}

template <typename T>
const T* element(const std::vector<T>& values, std::size_t index) {
  return index < values.size() ? &values[index] : nullptr;
}

/// What the figures of a group have in common.
struct Heading {
  std::string path;
  Owner owner;
  Span span;
  unsigned needs = Figure::nothing;
};

/// Adds figures that lie in one part of a result.
template <typename Part>
class Group {
 public:
  /// `locate` gives that part of a scope, or null.
  Group(Table& table, Heading heading, std::function<const Part*(const Scope&)> locate)
      : table_(table), heading_(std::move(heading)), locate_(std::move(locate)) {}

  /// Gives the subject of the figures that follow.
  Group& of(Subject subject) {
    subject_ = subject;
    return *this;
  }

  /// `pick` is a member of the part, or a function of it.
  template <typename Pick>
  Group& add(const std::string& name, Unit unit, Pick pick,
             Statistic statistic = Statistic::other) {
    table_.push_back({heading_.path + "." + name, unit, heading_.needs, heading_.owner,
                      heading_.span, subject_, statistic,
                      [locate = locate_, pick](const Scope& scope) {
                        const Part* part = locate(scope);
                        return part == nullptr ? std::nullopt : number(std::invoke(pick, *part));
                      }});
    return *this;
  }

  Group& add_statistics(Unit unit) {
    return add("mean", unit, &Part::mean, Statistic::mean)
        .add("rms", unit, &Part::rms, Statistic::rms)
        .add("ripple_rms", unit, &Part::ripple_rms, Statistic::ripple_rms)
        .add("max", unit, &Part::max, Statistic::max)
        .add("min", unit, &Part::min, Statistic::min)
        .add("peak_to_peak", unit, &Part::peak_to_peak, Statistic::peak_to_peak);
  }

  void add_extremes(Subject subject, Unit unit) {
    of(subject).add("max", unit, &Part::max, Statistic::max);
    of(Subject::other).add("max_at", Unit::second, &Part::max_at);
    of(subject).add("min", unit, &Part::min, Statistic::min);
    of(Subject::other).add("min_at", Unit::second, &Part::min_at);
  }

  void add_harmonics() {
    for (std::size_t k = 0; k < std::tuple_size_v<Part>; ++k) {
      add("harmonic_" + std::to_string(k + 1), Unit::ampere, [k](auto& all) { return all[k]; });
    }
  }

 private:
  Table& table_;
  Heading heading_;
  std::function<const Part*(const Scope&)> locate_;
  Subject subject_ = Subject::other;
};

inline const Result* the_result(const Scope& scope) { return &scope.result; }
inline const AxisResult* the_axis(const Scope& scope) { return scope.axis; }
inline const CapacitorStress* the_stress(const Scope& scope) {
  return scope.bank ? element(scope.result.bank_stress, *scope.bank) : &scope.result.stress;
}

inline std::string leg_name(const char* stem, std::size_t leg) {
  return stem + std::string(1, static_cast<char>('a' + leg));
}

// In control_figures.cpp
void add_pwm(Table& table);
void add_driver(Table& table);
void add_cpu(Table& table);
void add_gates(Table& table);

// In waveform_figures.cpp
void add_measured(Table& table);
void add_predicted(Table& table);
void add_whole_run(Table& table);

// In run_figures.cpp
void add_derived(Table& table);
void add_worst_cases(Table& table);
void add_link_parts(Table& table);
void add_motor(Table& table);

// In heat_figures.cpp
void add_heat(Table& table);

}  // namespace pwmstage::figure_table

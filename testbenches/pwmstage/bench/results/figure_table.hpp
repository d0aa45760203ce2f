#pragma once

// What the tables of figures are written with.

#include <functional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "pwmstage/bench/results/figures.hpp"

namespace pwmstage::figure_table {

using Value = std::optional<double>;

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

/// Adds figures that lie in one part of a result. `locate` gives that part, or null.
template <typename Part>
class Group {
 public:
  Group(std::vector<Figure>& table, std::string prefix,
        std::function<const Part*(const Result&)> locate, unsigned needs = Figure::nothing)
      : table_(table), prefix_(std::move(prefix)), locate_(std::move(locate)), needs_(needs) {}

  /// `pick` is a member of the part, or a function of it.
  template <typename Pick>
  Group& add(const std::string& name, Unit unit, Pick pick) {
    table_.push_back(
        {prefix_ + "." + name, unit, needs_, [locate = locate_, pick](const Result& r) {
           const Part* part = locate(r);
           return part == nullptr ? std::nullopt : number(std::invoke(pick, *part));
         }});
    return *this;
  }

  Group& add_statistics(Unit unit) {
    return add("mean", unit, &Part::mean)
        .add("rms", unit, &Part::rms)
        .add("ripple_rms", unit, &Part::ripple_rms)
        .add("max", unit, &Part::max)
        .add("min", unit, &Part::min)
        .add("peak_to_peak", unit, &Part::peak_to_peak);
  }

  void add_extremes(Unit unit) {
    add("max", unit, &Part::max)
        .add("max_at", Unit::second, &Part::max_at)
        .add("min", unit, &Part::min)
        .add("min_at", Unit::second, &Part::min_at);
  }

  void add_harmonics() {
    for (std::size_t k = 0; k < std::tuple_size_v<Part>; ++k) {
      add("harmonic_" + std::to_string(k + 1), Unit::ampere, [k](auto& all) { return all[k]; });
    }
  }

 private:
  std::vector<Figure>& table_;
  std::string prefix_;
  std::function<const Part*(const Result&)> locate_;
  unsigned needs_;
};

using Currents = Group<Figures<Current>>;
using Stresses = Group<CapacitorStress>;

inline std::string leg_name(const char* stem, std::size_t leg) {
  return stem + std::string(1, static_cast<char>('a' + leg));
}

inline Value flag(bool applies, bool value) {
  return applies ? Value(value ? 1 : 0) : std::nullopt;
}

inline void add_stress(Stresses& group) {
  group.add("ripple_per_part", Unit::ampere, &CapacitorStress::ripple_per_part)
      .add("esr_loss_per_part", Unit::watt, &CapacitorStress::esr_loss_per_part)
      .add("peak_voltage", Unit::volt, &CapacitorStress::peak_voltage)
      .add("ripple_ratio", Unit::ratio, &CapacitorStress::ripple_ratio)
      .add("voltage_ratio", Unit::ratio, &CapacitorStress::voltage_ratio)
      .add("estimated_life", Unit::second, &CapacitorStress::estimated_life);
}

inline void add_worst_stress(Stresses& group) {
  group
      .add("life_in_range", Unit::count,
           [](auto& s) { return flag(s.estimated_life.has_value(), s.life_is_in_range); })
      .add("worst_second_ripple", Unit::ampere, &CapacitorStress::worst_second_ripple);
}

inline void add_capacitor_heat(std::vector<Figure>& table,
                               const std::function<const CapacitorStress*(const Result&)>& locate) {
  Stresses(table, "stress", locate, Figure::multipliers)
      .add("unweighted_ripple", Unit::ampere, &CapacitorStress::unweighted_ripple);
  Stresses(table, "stress", locate, Figure::core_heat)
      .add("core_temperature", Unit::celsius, &CapacitorStress::core_temperature);
}

// In control_figures.cpp
void add_pwm(std::vector<Figure>& table);
void add_driver(std::vector<Figure>& table);
void add_cpu(std::vector<Figure>& table);

// In waveform_figures.cpp
void add_measured(std::vector<Figure>& table);
void add_predicted(std::vector<Figure>& table);
void add_whole_run(std::vector<Figure>& table);

// In run_figures.cpp
void add_derived(std::vector<Figure>& table);
void add_worst_cases(std::vector<Figure>& table);
void add_link_parts(std::vector<Figure>& table);
void add_motor(std::vector<Figure>& table);

// In heat_figures.cpp
void add_heat(std::vector<Figure>& table);

}  // namespace pwmstage::figure_table

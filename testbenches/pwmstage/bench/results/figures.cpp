#include "pwmstage/bench/results/figures.hpp"

#include <algorithm>
#include <map>

#include "pwmstage/bench/results/figure_table.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

using namespace figure_table;

Figure::Owner owner_of(const Figure& figure) {
  const auto is_under = [&](std::initializer_list<std::string_view> starts) {
    return std::any_of(starts.begin(), starts.end(), [&](std::string_view start) {
      return starts_with(figure.short_path(), start);
    });
  };
  if ((figure.needs & Figure::motor) != 0 ||
      is_under({"pwm.", "driver.", "load_", "phase_", "run.first_break", "run.first_chop",
                "run.back_emf", "run.emf_angle", "whole_run.load_current", "run.on_resistance",
                "switches."})) {
    return Figure::Owner::axis;
  }
  return is_under({"bridge_current", "power.conduction_loss", "power.diode_loss",
                   "power.load_resistance_loss", "power.back_emf", "power.switching_loss",
                   "stress.junction_temperature"})
             ? Figure::Owner::both
             : Figure::Owner::link;
}

const Figure* find_general_figure(std::string_view path) {
  static const auto by_path = [] {
    std::map<std::string_view, const Figure*> index;
    for (const Figure& figure : all_figures()) {
      index[figure.path] = index[figure.short_path()] = &figure;
    }
    return index;
  }();
  const auto found = by_path.find(path);
  return found == by_path.end() ? nullptr : found->second;
}

}  // namespace

std::string_view Figure::short_path() const {
  constexpr std::string_view optional_start = "measured.";
  return std::string_view(path).substr(starts_with(path, optional_start) ? optional_start.size()
                                                                         : 0);
}

const std::vector<Figure>& all_figures() {
  static const std::vector<Figure> table = [] {
    // Stored sweeps are matched by the order of their columns, so none may move past another.
    std::vector<Figure> figures;
    add_pwm(figures);
    add_measured(figures);
    add_predicted(figures);
    add_derived(figures);
    add_worst_cases(figures);
    add_whole_run(figures);
    add_link_parts(figures);
    add_motor(figures);
    add_heat(figures);
    add_driver(figures);
    add_cpu(figures);
    for (Figure& figure : figures) {
      figure.owner = owner_of(figure);
    }
    return figures;
  }();
  return table;
}

const Figure* find_figure(std::string_view path) {
  const bool is_of_a_bank = starts_with(path, "capacitors.");
  if (!is_of_a_bank && !starts_with(path, "axes.")) {
    return find_general_figure(path);
  }
  const std::string name(split(path, '.')[1]);
  for (const Figure& figure : is_of_a_bank ? bank_figures(name) : axis_figures(name)) {
    if (figure.path == path && !name.empty()) {
      return &figure;
    }
  }
  return nullptr;
}

}  // namespace pwmstage

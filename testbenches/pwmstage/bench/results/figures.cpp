#include "pwmstage/bench/results/figures.hpp"

#include <algorithm>
#include <map>

#include "pwmstage/bench/results/figure_table.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

using namespace figure_table;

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

namespace {

/// Points a scope at a figure's own axis and bank. False if the result lacks either.
inline bool narrow(const Figure& figure, Scope& scope) {
  const Result& result = scope.result;
  const bool needs_an_axis = figure.owner == Figure::Owner::only_an_axis;
  if (!figure.axis.empty()) {
    for (const AxisResult& each : result.axes) {
      scope.axis = each.name == figure.axis ? &each : scope.axis;
    }
  } else if (result.axes.size() == 1 && (needs_an_axis || !result.names_its_axes())) {
    scope.axis = &result.axes.front();  // A lone axis is the whole, whether or not it has a name.
  }
  scope.axis_stretch = scope.axis;
  for (std::size_t index = 0; !figure.bank.empty() && index < result.link.banks.size(); ++index) {
    if (result.link.banks[index].name == figure.bank) {
      scope.bank = index;
    }
  }
  return (scope.axis != nullptr || (!needs_an_axis && figure.axis.empty())) &&
         (figure.bank.empty() || scope.bank);
}

}  // namespace

std::optional<Scope> Figure::scope_in(const Result& result) const {
  Scope scope{result, result, nullptr, nullptr, std::nullopt};
  return narrow(*this, scope) ? std::optional(scope) : std::nullopt;
}

std::optional<double> Figure::read(const Result& result) const {
  Scope scope{result, result, nullptr, nullptr, std::nullopt};
  return narrow(*this, scope) ? value_in(scope) : std::nullopt;
}

std::optional<double> Figure::read_over_the_run(const Result& result) const {
  const std::optional<Scope> scope = scope_in(result);
  // The switches' heat is estimated for the window alone.
  if (!scope || !result.metered_run || subject == Subject::switching_loss ||
      subject == Subject::efficiency) {
    return std::nullopt;
  }
  return value_in({result, *result.metered_run, scope->axis,
                   scope->axis != nullptr ? &*scope->axis->metered_run : nullptr, scope->bank});
}

const Figure* Figure::whole_run_twin() const {
  const std::vector<Figure>& table = axis.empty() ? all_figures() : axis_figures(axis);
  const auto twin = std::find_if(table.begin(), table.end(), [this](const Figure& other) {
    return other.span == Span::whole_run && other.subject == subject &&
           other.statistic == statistic;
  });
  return bank.empty() && holds_for_any_span() && twin != table.end() ? &*twin : nullptr;
}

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
    add_gates(figures);
    return figures;
  }();
  return table;
}

const Figure& part_figure(const PartKind& kind, Subject subject) {
  return *std::find_if(all_figures().begin(), all_figures().end(), [&](const Figure& each) {
    return each.part == &kind && each.subject == subject;
  });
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

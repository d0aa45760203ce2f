// The figures of named banks and axes, which are copies of those of the whole.

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

using Owner = Figure::Owner;

std::vector<Figure> make_bank_figures(const std::string& name) {
  std::vector<Figure> table;
  for (const Figure& general : all_figures()) {
    if (general.owner == Owner::each_bank) {
      const std::string own =
          replaced(replaced(general.short_path(), "predicted.capacitor_current", "predicted"),
                   "capacitor_current", "current");
      Figure& figure = table.emplace_back(general);
      figure.path = fmt::format("capacitors.{}.{}", name, own);
      figure.bank = name;
      figure.general = &general;
    }
  }
  return table;
}

std::vector<Figure> make_axis_figures(const std::string& name) {
  std::vector<Figure> table;
  for (const Figure& general : all_figures()) {
    if (general.owner == Owner::each_axis || general.owner == Owner::only_an_axis) {
      Figure& figure = table.emplace_back(general);
      figure.path = "axes." + name + '.' + std::string(general.short_path());
      figure.axis = name;
      figure.general = &general;
    }
  }
  return table;
}

template <std::vector<Figure> (*Make)(const std::string&)>
const std::vector<Figure>& table_named(const std::string& name) {
  static std::map<std::string, std::vector<Figure>> tables;
  std::vector<Figure>& table = tables[name];
  if (table.empty()) {
    table = Make(name);
  }
  return table;
}

const Figure& twin_of(const Figure& general, const std::vector<Figure>& table) {
  return *std::find_if(table.begin(), table.end(),
                       [&](const Figure& each) { return each.general == &general; });
}

}  // namespace

const std::vector<Figure>& bank_figures(const std::string& name) {
  return table_named<make_bank_figures>(name);
}

const std::vector<Figure>& axis_figures(const std::string& name) {
  return table_named<make_axis_figures>(name);
}

const Figure& bank_figure(const std::string& name, const Figure& general) {
  return name.empty() ? general : twin_of(general, bank_figures(name));
}

const Figure& axis_figure(const std::string& name, const Figure& general) {
  return name.empty() ? general : twin_of(general, axis_figures(name));
}

std::vector<const Figure*> figures_for(const Link& link, const std::vector<std::string>& axes) {
  std::vector<const Figure*> figures;
  for (const Figure& figure : all_figures()) {
    const auto is_its_part = [&](const Part& part) { return part.kind == figure.part; };
    if ((axes.front().empty() || figure.owner != Owner::only_an_axis) &&
        (figure.part == nullptr ||
         std::any_of(link.parts.begin(), link.parts.end(), is_its_part))) {
      figures.push_back(&figure);
    }
  }
  const auto add = [&](const std::string& name, const auto& table_of) {
    for (std::size_t index = 0; !name.empty() && index < table_of(name).size(); ++index) {
      figures.push_back(&table_of(name)[index]);
    }
  };
  for (const NamedBank& each : link.banks) {
    add(each.name, bank_figures);
  }
  for (const std::string& name : axes) {
    add(name, axis_figures);
  }
  return figures;
}

std::vector<const Figure*> figures_for(const Result& result) {
  std::vector<std::string> names;
  names.reserve(result.axes.size());
  for (const AxisResult& axis : result.axes) {
    names.push_back(axis.name);
  }
  return figures_for(result.link, names);
}

}  // namespace pwmstage

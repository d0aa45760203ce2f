#include <algorithm>
#include <map>

#include "pwmstage/bench/results/figure_table.hpp"
#include "pwmstage/bench/results/figures.hpp"

namespace pwmstage {
namespace {

using namespace figure_table;

std::vector<Figure> make_bank_figures(const std::string& name) {
  const auto place = [name](const Result& r) {
    const auto& banks = r.link.banks;
    const auto is_it = [&](const NamedBank& each) { return each.name == name; };
    return static_cast<std::size_t>(std::find_if(banks.begin(), banks.end(), is_it) -
                                    banks.begin());
  };
  std::vector<Figure> table;
  // Each is made under the path of its general figure, and then moved under the bank's.
  const auto move_under = [&](std::string_view general, std::string_view own) {
    for (Figure& figure : table) {
      if (figure.general == nullptr) {
        figure.general = find_figure(figure.path);
        figure.bank = name;
        figure.path.replace(0, general.size(), "capacitors." + name + std::string(own));
      }
    }
  };
  Currents(table, "capacitor_current", [place](auto& r) {
    return element(r.link_measured.bank_currents, place(r));
  }).add_statistics(Unit::ampere);
  move_under("capacitor_current", ".current");
  Group<Current>(table, "predicted.capacitor_current", [place](auto& r) {
    return element(r.predicted.bank_rms, place(r));
  }).add("rms", Unit::ampere, [](Current rms) { return rms; });
  move_under("predicted.capacitor_current", ".predicted");
  const auto own_stress = [place](const Result& r) { return element(r.bank_stress, place(r)); };
  Stresses stress(table, "stress", own_stress);
  add_stress(stress);
  add_worst_stress(stress);
  add_capacitor_heat(table, own_stress);
  move_under("stress", ".stress");
  return table;
}

std::vector<Figure> make_axis_figures(const std::string& name) {
  std::vector<Figure> table;
  for (const Figure& general : all_figures()) {
    if (general.owner == Figure::Owner::link) {
      continue;
    }
    const auto read = [name, &general](const Result& whole) -> Value {
      for (std::size_t axis = 0; axis < whole.axis_count(); ++axis) {
        if (whole.axis(axis).axis_name == name) {
          return general.read(whole.axis(axis));
        }
      }
      return std::nullopt;
    };
    table.push_back({"axes." + name + '.' + std::string(general.short_path()),
                     general.unit,
                     general.needs,
                     read,
                     {},
                     &general,
                     name,
                     Figure::Owner::axis});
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

std::vector<const Figure*> figures_for(const LinkParts& link,
                                       const std::vector<std::string>& axes) {
  std::vector<const Figure*> figures;
  for (const Figure& figure : all_figures()) {
    if (axes.empty() || figure.owner != Figure::Owner::axis) {
      figures.push_back(&figure);
    }
  }
  const auto add = [&](const std::vector<Figure>& table) {
    for (const Figure& figure : table) {
      figures.push_back(&figure);
    }
  };
  for (const NamedBank& each : link.banks) {
    if (!each.name.empty()) {
      add(bank_figures(each.name));
    }
  }
  for (const std::string& name : axes) {
    add(axis_figures(name));
  }
  return figures;
}

std::vector<const Figure*> figures_for(const Result& result) {
  std::vector<std::string> names;
  for (const Result& axis : result.axes) {
    names.push_back(axis.axis_name);
  }
  return figures_for(result.link, names);
}

}  // namespace pwmstage

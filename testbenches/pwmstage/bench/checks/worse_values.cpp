#include "pwmstage/bench/checks/worse_values.hpp"

#include <algorithm>

#include "pwmstage/bench/checks/slow_cycles.hpp"
#include "pwmstage/bench/checks/stress.hpp"
#include "pwmstage/bench/checks/unknown_leads.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

std::optional<double> read_from(const Stretch& stretch, const Figure& figure,
                                const Result& result) {
  Result other;
  other.axis_name = result.axis_name;
  other.bridge = result.bridge;
  other.load = result.load;
  other.link = result.link;
  other.measured = stretch.whole;
  other.link_measured = stretch.parts;
  return figure.read(other);
}

/// Gathers the alternatives of one figure.
class Search {
 public:
  Search(const Figure& figure, const Scenario& scenario, const Evidence& evidence,
         const Result& result)
      : figure_(figure), scenario_(scenario), evidence_(evidence), result_(result) {}

  std::vector<Alternative> find(bool is_of_the_window) {
    add_other_phases();
    if (!is_of_the_window || result_.is_steady_state) {
      add_the_whole_run();
      add_shed_power();
    }
    if (!figure_.axis.empty()) {
      return std::move(found_);
    }
    for (std::size_t bank = 0; bank < scenario_.parts.size(); ++bank) {
      if (figure_.bank.empty() || figure_.bank == scenario_.parts[bank].bank) {
        add_stress(bank, is_of_the_window);
        add_own_current(bank, is_of_the_window);
      }
    }
    if (const auto ringing = peak_through_unknown_leads(scenario_);
        ringing &&
        (is_among(figure_, "stress.peak_voltage whole_run.link_voltage.max") ||
         (!is_of_the_window && is_among(figure_, "link_voltage.max"))) &&
        figure_.unit == Unit::volt) {
      found_.push_back({ringing->value(), unknown_leads_basis});
    }
    if (result_.is_steady_state && result_.link_measured.brake_loss > Power() &&
        is_among(figure_, "link_voltage.max")) {
      found_.push_back({result_.link.brake->on_voltage.value(), brake_start_basis});
    }
    if (leans_on_unknown_leads(scenario_, result_.measured) && figure_.bank.empty() &&
        is_among(figure_, "capacitor_current. link_voltage. power.esr_loss") &&
        leaf_of(figure_) != "mean") {
      found_.push_back(
          {read_from({with_unaided_banks(), {}}, figure_, result_), whole_ripple_basis});
    }
    return std::move(found_);
  }

 private:
  [[nodiscard]] Stretch window() const { return {result_.measured, result_.link_measured}; }
  [[nodiscard]] Stretch whole_run() const {
    return {*evidence_.whole_run, evidence_.whole_run_link};
  }

  void add_other_phases() {
    // Unless they alternate, the phases may have nothing in common.
    const bool are_unlike =
        !result_.measured.output &&
        is_among(figure_, "load_current.mean load_current.ripple_rms load_current.peak_to_peak");
    if (result_.bridge.phases() == 3 && is_among(figure_, "load_current.") &&
        (are_unlike || extends_to_the_whole_run(figure_))) {
      for (const char* phase : {"phase_b_current.", "phase_c_current."}) {
        found_.push_back({find_figure(phase + std::string(leaf_of(figure_)))->read(result_),
                          "in another phase"});
      }
    }
  }

  void add_the_whole_run() {
    const bool is_of_other_mains =
        result_.is_steady_state && evidence_.whole_run &&
        is_among(figure_,
                 "capacitor_current. link_voltage. supply_current. power.esr_loss power.lead_loss "
                 "power.brake_loss power.clamp_loss");
    if (!is_of_other_mains && (!result_.whole_run || !extends_to_the_whole_run(figure_))) {
      return;
    }
    found_.push_back({over_the_whole_run(figure_, evidence_, result_), evidence_.whole_run_basis});
  }

  /// A brake or a clamp may be idle in the last period, whatever it took before.
  void add_shed_power() {
    const bool is_of_the_brake = is_among(figure_, "power.brake_loss");
    const LinkRecords& records = result_.link_records;
    const auto& energy = is_of_the_brake ? records.brake_energy : records.clamp_energy;
    if (!energy || !(is_of_the_brake || is_among(figure_, "power.clamp_loss"))) {
      return;
    }
    found_.push_back({(*energy / *scenario_.duration).value(), evidence_.whole_run_basis});
    if (const auto cycle = brake_cycle(result_); cycle && is_of_the_brake) {
      found_.push_back({cycle->loss.value(), brake_cycle_basis});
    }
  }

  void add_stress(std::size_t bank, bool is_of_the_window) {
    const CapacitorPart& part = scenario_.parts[bank];
    const CapacitorStress& stress = part.bank.empty() ? result_.stress : result_.bank_stress[bank];
    if (const auto& worst = stress.worst_second_ripple; worst && !is_of_the_window) {
      if (is_among(figure_, "stress.ripple_per_part")) {
        found_.push_back({worst->value(), worst_second_basis});
      } else if (part.rated_ripple && is_among(figure_, "stress.ripple_ratio")) {
        found_.push_back({(*worst / *part.rated_ripple).value(), worst_second_basis});
      }
    }
    if (part.rated_voltage && is_among(figure_, "stress.voltage_ratio")) {
      if (const auto ringing = peak_through_unknown_leads(scenario_)) {
        found_.push_back({(*ringing / *part.rated_voltage).value(), unknown_leads_basis});
      }
    }
  }

  void add_own_current(std::size_t bank, bool is_of_the_window) {
    const bool is_its_own = !figure_.bank.empty() || scenario_.parts.size() == 1;
    if (!is_its_own || !is_among(figure_, "capacitor_current.rms capacitor_current.ripple_rms")) {
      return;
    }
    if (const auto braking = ripple_while_braking(result_, bank)) {
      found_.push_back({braking->value(), brake_cycle_basis});
    }
    const auto add_unaided = [&](const Stretch& stretch) {
      const Current judged = judged_ripple(scenario_, result_, stretch, bank);
      if (!figure_.bank.empty() && judged > notable * stretch.bank_current(bank).rms) {
        found_.push_back({judged.value(), whole_ripple_basis});
      }
    };
    add_unaided(window());
    if (evidence_.whole_run && !is_of_the_window && extends_to_the_whole_run(figure_)) {
      add_unaided(whole_run());
    }
  }

  [[nodiscard]] Measurement with_unaided_banks() const {
    Measurement measured = result_.measured;
    const Figures<Current>& bridge = measured.bridge_current;
    const Current rms = judged_ripple(scenario_, result_.measured);
    measured.capacitor_current = {
        {}, rms, rms, bridge.max - bridge.mean, bridge.min - bridge.mean, bridge.peak_to_peak};
    measured.power.esr = {};
    for (std::size_t bank = 0; bank < scenario_.parts.size(); ++bank) {
      const Current own = judged_ripple(scenario_, result_, window(), bank);
      measured.power.esr += scenario_.initial.link.banks[bank].bank.esr * own * own;
    }
    if (const auto& link = evidence_.unaided_link) {
      const Voltage mean = measured.link_voltage.mean;
      measured.link_voltage = {
          mean, mean, link->ripple_rms, mean + link->max, mean + link->min, link->peak_to_peak};
    }
    return measured;
  }

  const Figure& figure_;
  const Scenario& scenario_;
  const Evidence& evidence_;
  const Result& result_;
  std::vector<Alternative> found_;
};

}  // namespace

bool is_among(const Figure& figure, std::string_view paths) {
  const std::string_view path = figure.kind().short_path();
  while (!paths.empty()) {
    const std::string_view start = paths.substr(0, paths.find(' '));
    if (starts_with(path, start)) {
      return true;
    }
    paths.remove_prefix(std::min(start.size() + 1, paths.size()));
  }
  return false;
}

std::string_view leaf_of(const Figure& figure) {
  return std::string_view(figure.path).substr(figure.path.rfind('.') + 1);
}

bool extends_to_the_whole_run(const Figure& figure) {
  const std::string_view leaf = leaf_of(figure);
  return starts_with(figure.kind().path, "measured.") &&
         (leaf == "max" || leaf == "min" || leaf == "rms");
}

const Figure* whole_run_twin(const Figure& figure) {
  return find_figure("whole_run." +
                     std::string((figure.axis.empty() ? figure : figure.kind()).short_path()));
}

std::optional<double> over_the_whole_run(const Figure& figure, const Evidence& evidence,
                                         const Result& result) {
  const Figure* twin = whole_run_twin(figure);
  const std::optional<double> value = twin != nullptr ? twin->read(result) : std::nullopt;
  return !value && evidence.whole_run
             ? read_from({*evidence.whole_run, evidence.whole_run_link}, figure, result)
             : value;
}

std::vector<Alternative> alternatives(const Figure& figure, Span span, const Scenario& scenario,
                                      const Evidence& evidence, const Result& result) {
  return Search(figure, scenario, evidence, result).find(span == Span::window);
}

}  // namespace pwmstage

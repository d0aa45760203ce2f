#include "pwmstage/probes/network_records.hpp"

#include <algorithm>
#include <stdexcept>
#include <variant>

#include "pwmstage/network/solver/stepper.hpp"
#include "pwmstage/probes/sums/recent_steps.hpp"
#include "pwmstage/probes/sums/wave_record.hpp"

namespace pwmstage {
namespace {

using network::Description;

template <typename Quantity>
Extremes<Quantity> in_units(const Extremes<double>& plain) {
  return {Quantity::from_value(plain.max), Quantity::from_value(plain.min), plain.max_at,
          plain.min_at};
}

template <typename Entry>
const Entry& named(const std::vector<Entry>& entries, std::string_view name) {
  const auto found = std::find_if(entries.begin(), entries.end(),
                                  [name](const Entry& entry) { return entry.name == name; });
  if (found == entries.end()) {
    throw std::invalid_argument("no record is kept of " + std::string(name));
  }
  return *found;
}

}  // namespace

class NetworkRecords::Records {
 public:
  struct Watch {
    std::string name;
    std::size_t signal;
    std::optional<std::size_t> shaft;  // That gives it, if the topology does not

    sums::WaveRecord record{1e-9};
  };
  struct Consumer {
    std::string name;
    double energy = 0;
  };

  std::vector<Watch> watches;
  std::vector<std::vector<std::string>> phases;  // By axis

  std::vector<Consumer> consumers;
  std::vector<Consumer*> consumer_of_part;
  sums::StepWaves waves;
  sums::RecentSteps<std::monostate> recent;
  std::vector<double> starts;  // Of each watch, in the step in hand
  std::vector<double> reaches;

  void watch(const network::Stepper& stepper, const network::Motion& motion) {
    std::optional<bool> is_repeat;
    const auto is_a_repeat = [&] {
      if (!is_repeat) {
        is_repeat = recent.match(motion) != nullptr;
        trust_ = *is_repeat ? most_trust : std::max(trust_ - 1, 0);
      }
      return *is_repeat;
    };
    // Once a run has settled, knowing a step again is quicker than bounding it.
    if (constexpr std::size_t now_and_then = 2048; ++steps_ % now_and_then == 0) {
      trust_ = most_trust;
    }
    if (trust_ > 0 && is_a_repeat()) {
      return;
    }
    const bool is_screened = screen(motion);
    const double* start = starts.data();
    const double* reach = reaches.data();
    for (auto& [name, signal, shaft, record] : watches) {
      if (shaft) {
        record.add(stepper.shafts()[*shaft], signal, motion, stepper.time());
      } else if (!is_screened || !record.holds(*start, *reach)) {
        record.add(waves, motion.topology().signals[signal], motion, stepper.time(), is_a_repeat);
      }
      ++start;
      ++reach;
    }
  }

 private:
  /// Works out the starts and the reaches all at once, unless the topology is joined from blocks.
  bool screen(const network::Motion& motion) {
    const network::Topology& topology = motion.topology();
    if (topology.coupling) {
      starts.resize(watches.size());
      reaches.resize(watches.size());
      return false;
    }
    Rows& own = rows_[topology.serial % rows_.size()];
    if (own.serial != topology.serial) {
      own = rows_of(topology, motion.start().size());
    }
    own.values.apply(motion.start(), starts);
    motion.find_reaches(own.gain_sizes, reaches);
    return true;
  }

  /// The watches' own rows of a topology.
  struct Rows {
    std::uint64_t serial = 0;
    network::PackedTable values;
    network::PackedTable gain_sizes;
  };

  [[nodiscard]] Rows rows_of(const network::Topology& topology, std::size_t value_count) const {
    network::Table values(value_count);
    network::Table gains(topology.coordinates());
    for (const Watch& watch : watches) {
      const auto [output, sign] = topology.signals[watch.signal];
      double* row = values.add_row();
      for (const auto& [column, weight] : topology.outputs.values[output]) {
        row[column] = sign * weight;
      }
      std::copy_n(topology.outputs.gains[output], gains.columns(), gains.add_row());
    }
    return {topology.serial, network::PackedTable(values), network::PackedTable(gains, true)};
  }

  static constexpr int most_trust = 80;

  std::array<Rows, 256> rows_;
  std::size_t steps_ = 0;
  int trust_ = 0;  // How many more steps in a row may fail to be repeats
};

NetworkRecords::NetworkRecords(const Network& network, bool has_stage_extremes,
                               const std::vector<std::string>& signals,
                               const std::vector<std::string>& parts)
    : records_(std::make_unique<Records>()) {
  const Description& layout = network::Stepper::of(network).layout();
  std::vector<std::string> names = signals;
  if (has_stage_extremes) {
    for (std::size_t axis = 0; axis < network.axes(); ++axis) {
      std::vector<std::string>& phases = records_->phases.emplace_back();
      for (std::size_t leg = 0; leg < (network.leg_count(axis) == 2 ? 1 : max_legs); ++leg) {
        phases.push_back(layout.signal_names[network.leg_signal(axis, leg).index]);
      }
      names.insert(names.end(), phases.begin(), phases.end());
    }
    names.insert(names.end(), {"link_voltage", "supply_current", "capacitor_current"});
  }
  for (const std::string& name : names) {
    const std::size_t signal = network.signal(name).index;
    const auto& shafts = network::Stepper::of(network).shafts();
    Records::Watch& watch =
        records_->watches.emplace_back(Records::Watch{name, signal, std::nullopt});
    for (std::size_t shaft = 0; shaft < shafts.size(); ++shaft) {
      watch.shaft = shafts[shaft].gives(signal) ? shaft : watch.shaft;
    }
  }
  for (const std::string& name : parts) {
    records_->consumers.push_back({named(layout.parts, name).name});
  }
  for (const Description::Part& part : layout.parts) {
    const auto place = std::find(parts.begin(), parts.end(), part.name);
    records_->consumer_of_part.push_back(
        place == parts.end() ? nullptr : records_->consumers.data() + (place - parts.begin()));
  }
}

NetworkRecords::~NetworkRecords() = default;

void NetworkRecords::observe(const NetworkStep& step) {
  const network::Motion& motion = network::StepAccess::motion(step);
  const network::Topology& topology = motion.topology();
  sums::StepWaves& waves = records_->waves;
  waves.begin(motion);
  records_->watch(network::StepAccess::stepper(step), motion);
  if (records_->consumers.empty()) {
    return;
  }
  for (const network::Topology::Loss& loss : topology.losses) {
    if (Records::Consumer* consumer = records_->consumer_of_part[loss.part]) {
      consumer->energy += sums::StepWaves::loss_in(loss, waves.powers(loss)) * motion.span();
    }
  }
}

Extremes<double> NetworkRecords::extremes(std::string_view signal) const {
  const sums::WaveRecord& record = named(records_->watches, signal).record;
  return {record.max(), record.min(), record.max_at() * si::seconds, record.min_at() * si::seconds};
}

StageExtremes NetworkRecords::result(std::size_t axis) const {
  Extremes<double> load = extremes(records_->phases.at(axis)[0]);
  for (const std::string& name : records_->phases[axis]) {
    const Extremes<double> phase = extremes(name);
    load = {std::max(load.max, phase.max), std::min(load.min, phase.min),
            phase.max > load.max ? phase.max_at : load.max_at,
            phase.min < load.min ? phase.min_at : load.min_at};
  }
  return {in_units<Current>(extremes("capacitor_current")),
          in_units<Current>(extremes("supply_current")), in_units<Current>(load),
          in_units<Voltage>(extremes("link_voltage"))};
}

Energy NetworkRecords::energy(std::string_view part) const {
  return named(records_->consumers, part).energy * si::joules;
}

}  // namespace pwmstage

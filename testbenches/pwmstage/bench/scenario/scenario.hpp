#pragma once

#include <algorithm>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pwmstage/bench/parts/part_kind.hpp"
#include "pwmstage/bench/scenario/axis.hpp"
#include "pwmstage/bench/scenario/curve.hpp"
#include "pwmstage/bench/scenario/limit.hpp"
#include "pwmstage/bench/support/findings.hpp"
#include "pwmstage/bench/support/timeline.hpp"

namespace pwmstage {

struct ImageSetup;

/// In the order of capacitor.kind's words.
enum class CapacitorKind : std::uint8_t { electrolytic, polymer, film, ceramic };

/// One part of a bank, for its stress.
struct CapacitorPart {
  std::string bank;  ///< Its name, which is empty for a plain [capacitor] that is the only one
  double count = 1;
  Resistance esr;
  std::optional<Current> rated_ripple;
  std::optional<Voltage> rated_voltage;  ///< Of a whole string, where parts are in series
  std::optional<Time> rated_life;  ///< If given, so are the temperatures and the rated ripple.
  std::optional<Temperature> rated_temperature;
  std::optional<Temperature> ambient;
  bool leaves_out_esr = false;
  bool leaves_out_esl = false;
  std::vector<CurvePoint> multipliers{};       ///< On the rated ripple, against frequency
  std::optional<double> thermal_resistance{};  ///< In K/W. If given, so is the ambient.
  double series = 1;
  std::optional<CapacitorKind> kind{};

  /// Such as capacitor.bulk.esr.
  [[nodiscard]] std::string name_of(Key key) const {
    return PartName{bank.empty() ? nullptr : &bank_kind, bank}.spell(info(key).name);
  }
};

/// An event, as it bears on the link.
struct LinkEvent {
  Time at;
  Feed after;
};

/// A file of firmware.
struct FirmwareFile {
  std::filesystem::path path;
  bool is_example = false;  ///< It ships with the program.
};

/// A design, a run of it, and what is required of that. It holds together, and is ready to run.
struct Scenario {
  std::string name;

  Link link;
  /// One part of each of the link's banks. An ideal link has one too, for its ratings.
  std::vector<CapacitorPart> capacitors;
  std::vector<Axis> axes;                ///< One at least
  std::optional<FirmwareFile> firmware;  ///< The library or the image
  std::shared_ptr<const ImageSetup> image;
  double clocks_per_instruction = 1;
  std::vector<Key> left_out;  ///< As in Axis, of the rest

  std::optional<Time> duration;   ///< Without one, the steady state
  std::vector<LinkEvent> events;  ///< By time, after time zero
  std::optional<Time> window;
  Time trace_from;
  std::optional<Time> trace_to;
  bool wants_spectra = false;

  std::optional<double> tolerance;
  std::vector<Limit> ratings;  ///< Those of all parts, each as a limit on its figure
  std::vector<Limit> limits;   ///< From [expect]
  std::vector<Topic> denied;   ///< The warnings that fail a run
  Findings warnings;

  template <typename Test>
  [[nodiscard]] bool any_axis(const Test& test) const {
    return std::any_of(axes.begin(), axes.end(), [&](const Axis& each) {
      return static_cast<bool>(std::invoke(test, each));
    });
  }
  template <typename Test>
  [[nodiscard]] bool any_capacitor(const Test& test) const {
    return std::any_of(capacitors.begin(), capacitors.end(), [&](const CapacitorPart& each) {
      return static_cast<bool>(std::invoke(test, each));
    });
  }

  [[nodiscard]] std::vector<std::string> axis_names() const;
  /// A time that is nearly on an edge of the first axis's clock is put on it.
  [[nodiscard]] Instant instant_of(Time time) const {
    return Timeline(axes.front().clock).instant_of(time);
  }
  /// A steady state then moves no frequency to fit another, and so may be an average.
  [[nodiscard]] bool has_axes_or_a_rotor() const {
    return axes.size() > 1 || axes.front().initial.rotor;
  }

  /// After so many events.
  [[nodiscard]] const Feed& feed_after(std::size_t count) const {
    return count == 0 ? link : events[count - 1].after;
  }
  Feed& feed_after(std::size_t count) { return count == 0 ? link : events[count - 1].after; }
  [[nodiscard]] Link link_after(std::size_t count) const;
  /// Zero if there is none.
  [[nodiscard]] Time last_event_time() const { return events.empty() ? Time() : events.back().at; }
  /// The steady state of the design as so many events leave it, with no firmware.
  [[nodiscard]] Scenario standing_after(std::size_t count) const;

  /// On the link, or on any axis.
  [[nodiscard]] bool leaves_out(Key key) const;
  [[nodiscard]] bool weighs_ripple() const {
    return any_capacitor([](const CapacitorPart& part) { return !part.multipliers.empty(); });
  }
  [[nodiscard]] bool heats_a_core() const {
    return any_capacitor(&CapacitorPart::thermal_resistance);
  }
  [[nodiscard]] bool heats_its_switches() const { return axes.front().switches.has_value(); }
  /// Whether a run can fail for anything but its closed forms and its model.
  [[nodiscard]] bool has_a_rating_or_limit() const { return !limits.empty() || !ratings.empty(); }

  /// For a run that is wanted only for its currents and voltages, and the heat of its switches.
  void drop_checks();
};

}  // namespace pwmstage

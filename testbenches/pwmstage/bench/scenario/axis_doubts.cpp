#include "pwmstage/bench/scenario/axis_doubts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

void warn_of_shared_keys(const Lookup& in) {
  const std::vector<PartSettings>& axes = in.settings().axes;
  for (const KeyInfo& key : all_keys()) {
    const auto own = static_cast<std::size_t>(std::count_if(
        axes.begin(), axes.end(), [&](auto& axis) { return axis.values.has(key.key); }));
    if (own == axes.size()) {
      // In the file it is a default, but an option was meant to change something.
      const Entry* shared = in.values().find(key.key);
      in.ignore({key.key}, "where every axis has its own: name the axis",
                shared != nullptr && shared->is_from_an_option ? Topic::not_simulated
                                                               : Topic::unused_key);
    } else if (key.key == Key::pwm_phase && own == 0 && in.has(key.key) && axes.size() > 1) {
      in.warn(Topic::in_step, key.key,
              fmt::format("this delays every axis alike: to interleave them, give {}",
                          axes.back().part.spell(key.name)));
    }
  }
}

void warn_of_names(const Settings& settings, Diagnostics& diagnostics) {
  const std::vector<PartSettings>& axes = settings.axes;
  for (auto axis = axes.begin(); axis != axes.end(); ++axis) {
    const std::string name = "axis." + axis->part.name;
    const bool is_like_an_earlier = std::any_of(axes.begin(), axis, [&](const PartSettings& other) {
      return is_a_slip_for(axis->part.name, other.part.name);
    });
    const bool is_added = axis->is_from_an_option && !axes[0].is_from_an_option;
    const std::string news = "this adds a new axis: " + settings.advice_on(axis->part);
    if (axes.size() == 1) {
      diagnostics.warn(
          Topic::new_part, axis->where, name,
          "this is the only axis: the top-level tables are its defaults, not another axis");
    } else if (is_like_an_earlier && is_added) {
      diagnostics.error(axis->where, name, news + " To add it, write it in the scenario");
    } else if (is_like_an_earlier || is_added) {
      diagnostics.warn(Topic::new_part, axis->where, name, news);
    }
  }
}

void warn_of_locked_carriers(const Settings& settings, const std::vector<Axis>& resolved,
                             Diagnostics& diagnostics) {
  const auto realised = [&](std::size_t axis) {
    const auto& drive = resolved[axis].drive;
    return drive && drive->period > 0
               ? resolved[axis].clock.value() / static_cast<double>(drive->period)
               : 0;
  };
  const auto asked = [&](std::size_t axis) {
    return settings.values.under(settings.axes[axis].values)[Key::pwm_frequency];
  };
  for (std::size_t axis = 1; axis < resolved.size(); ++axis) {
    for (std::size_t other = 0; other < axis; ++other) {
      if (std::abs(realised(axis) - realised(other)) < 1e-12 * realised(axis) &&
          (resolved[axis].clock != resolved[other].clock || asked(axis) != asked(other))) {
        diagnostics.warn(
            Topic::in_step, settings.axes[axis].where, "axis." + resolved[axis].name,
            fmt::format(
                "its PWM frequency comes out the same as that of {}, so the two keep their phase. "
                "Timers on separate clocks drift: sweep pwm.phase for the worst case",
                resolved[other].name));
        return;
      }
    }
  }
}

}  // namespace

void warn_of_doubtful_axes(const Lookup& in, const std::vector<Axis>& resolved,
                           Diagnostics& diagnostics) {
  warn_of_shared_keys(in);
  warn_of_names(in.settings(), diagnostics);
  warn_of_locked_carriers(in.settings(), resolved, diagnostics);
}

}  // namespace pwmstage

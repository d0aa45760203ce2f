#include "pwmstage/bench/edges/pin_recorder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/bench/support/unit.hpp"

namespace pwmstage {
namespace {

/// Whether each pin is high for the same share of the last few blocks of this length.
bool ends_steady(const GateFile& file, Instant block) {
  constexpr std::size_t blocks = 4;
  if (block > file.length / blocks) {
    return false;
  }
  std::array<std::array<Instant, blocks>, pin_count> high{};
  EdgeLog::Reader reader(file.edges);
  for (std::optional<Edge> edge = reader.next(); edge;) {
    const auto [from, pins] = *edge;
    edge = reader.next();
    const Instant to = edge ? edge->at : file.length;
    for (std::size_t back = 0; back < blocks; ++back) {
      const Instant end = file.length - back * block;
      const Instant within = std::clamp(to, end - block, end) - std::clamp(from, end - block, end);
      for (std::size_t pin = 0; within > 0 && pin < pin_count; ++pin) {
        high.at(pin).at(back) += (pins.levels >> pin & 1U) != 0 ? within : 0;
      }
    }
  }
  return std::all_of(high.begin(), high.end(), [block](const auto& times) {
    const auto [least, most] = std::minmax_element(times.begin(), times.end());
    return *most - *least <= block / 50;
  });
}

}  // namespace

void PinRecorder::move_to(long double time, long double femtoseconds_a_unit) {
  first_time_ = first_time_.value_or(time);
  const long double since = (time - *first_time_) * femtoseconds_a_unit + 0.5L;
  if (since > limits::seconds * instants_per_second) {
    throw InputError(
        fmt::format("this time is {} after the first, and the limit is {} s",
                    engineering(static_cast<double>(since) / instants_per_second, Unit::second),
                    limits::seconds));
  }
  if (since < static_cast<long double>(file_.length)) {
    throw InputError("this time is earlier than the one before it, so the file is cut or damaged");
  }
  if (const auto now = static_cast<Instant>(since); now > file_.length) {
    close_the_instant();
    file_.length = now;
  }
}

void PinRecorder::close_the_instant() {
  if (logged_ && !(*logged_ != pins_)) {
    return;
  }
  const Instant now = file_.length;
  for (std::size_t pin = 0; logged_ && pin < pin_count; ++pin) {
    if (Rises& own = rises_.at(pin); ((pins_.levels & ~logged_->levels) >> pin & 1) != 0) {
      if (own.count > 0) {
        own.gaps.at((own.count - 1) % own.gaps.size()) = now - own.last;
      }
      own.last = now;
      ++own.count;
    }
  }
  file_.edges.add({now, pins_});
  logged_ = pins_;
}

GateFile PinRecorder::finish() {
  if (file_.length == 0) {
    throw InputError("no time passes in it: it needs two times at least");
  }
  close_the_instant();
  Rises& busiest = *std::max_element(rises_.begin(), rises_.end(),
                                     [](auto& a, auto& b) { return a.count < b.count; });
  if (busiest.count > 1) {
    // Modulation moves a pulse within its period, and a scheme may leave a leg at rest for a while.
    const std::size_t gaps = std::min<std::size_t>(busiest.count - 1, busiest.gaps.size());
    std::sort(busiest.gaps.begin(), busiest.gaps.begin() + static_cast<std::ptrdiff_t>(gaps));
    file_.period = busiest.gaps.at((gaps - 1) / 2);
    const Instant block = std::max<Instant>(busiest.count / 40, 1) * file_.period;
    file_.steady_end = ends_steady(file_, block) ? block : 0;
  }
  return std::move(file_);
}

std::string advice_on_pin(std::string_view name, std::string_view noun,
                          const std::vector<std::string>& names) {
  std::vector<std::string> near = nearest_names(name, names, 6);
  for (std::string& each : near) {
    each = in_quotes(each);
  }
  return fmt::format("the file has no {} {}{}{}", noun, in_quotes(name),
                     near.empty() ? "" : "; the nearest are ", listed(near));
}

bool is_the_name(std::string_view found, std::string_view wanted) {
  const auto plain = [](std::string_view name) {
    return replaced(folded(trimmed(name)), " ", "_");
  };
  return found.size() < wanted.size() + 16 &&
         (plain(found) == plain(wanted) || plain(found) == "gate_" + plain(wanted));
}

}  // namespace pwmstage

#include "pwmstage/chip/converter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pwmstage::chip {
namespace {

// SR
constexpr Field watchdog{0}, eoc{1}, jeoc{2}, injected_started{3}, regular_started{4}, overrun{5};
// CR1
constexpr Field watched_channel{0, 5}, eoc_enable{5}, watchdog_enable{6}, jeoc_enable{7}, scans{8},
    watches_one{9}, auto_injects{10}, regular_pauses{11}, injected_pauses{12}, burst{13, 3},
    watches_injected{22}, watches_regular{23}, resolution{24, 2}, overrun_enable{26};
// CR2
constexpr Field is_on{0}, continuous{1}, uses_dma{8}, dma_goes_on{9}, eoc_for_each{10},
    left_aligned{11};

struct TriggerFields {
  Field source;
  Field edges;
  Field software;
};
constexpr TriggerFields regular_trigger{{24, 4}, {28, 2}, {30}};
constexpr TriggerFields injected_trigger{{16, 4}, {20, 2}, {22}};

constexpr std::array<double, 8> sampling_clocks{3, 15, 28, 56, 84, 112, 144, 480};
constexpr double reference_volts = 3.3;
/// The data sheet's typical values: the temperature sensor at 25 °C, the internal reference, and
/// half of a 3.3 V battery.
constexpr std::array<double, 3> internal_volts{0.76, 1.21, 1.65};
constexpr unsigned pin_channels = 16;

}  // namespace

Converter::Converter(const sc_core::sc_module_name& name, Remarks& remarks)
    : Peripheral(name), remarks_(remarks) {
  status_.clears_by_zero(UINT32_MAX);
  control_.on_write([this](const Write& write) { write_control(write); });
  data_.after_read([this] {
    const bool was_new = is_unread_ || status_.has(eoc);
    is_unread_ = false;
    status_.value &= ~eoc();
    return was_new;
  });
  for (unsigned rank = 0; rank < injected_data_.size(); ++rank) {
    injected_offsets_[rank] = &declare(fmt::format("JOFR{}", rank + 1), 0x14 + 4 * rank, 0, 0xFFF);
    injected_data_[rank] = &declare(fmt::format("JDR{}", rank + 1), 0x3C + 4 * rank, 0, Reg::none);
  }

  SC_METHOD(follow_triggers);
  for (std::size_t source = 0; source < trigger_count; ++source) {
    sensitive << regular_triggers[source] << injected_triggers[source];
  }
  dont_initialize();
}

void Converter::on_reset() {
  sequences_ = {};
  conversion_.reset();
  is_unread_ = false;
}

void Converter::write_control(const Write& write) {
  const std::uint32_t written = control_.value;
  control_.value &= ~(regular_trigger.software() | injected_trigger.software());
  if (!uses_dma.is_set(write.earlier)) {
    dma.is_finished = is_unread_ = false;
  }
  if (!control_.has(is_on)) {
    on_reset();
  }
  if (regular_trigger.software.is_set(written)) {
    start(Group::regular);
  }
  if (injected_trigger.software.is_set(written)) {
    start(Group::injected);
  }
}

void Converter::follow_triggers() {
  const auto fires = [this](const TriggerFields& fields, const auto& triggers) {
    const OptionalIn<bool>& line = triggers[control_[fields.source]];
    return line.size() != 0 && line->event() &&
           Field{line->read() ? 0U : 1U}.is_set(control_[fields.edges]);
  };
  if (fires(injected_trigger, injected_triggers)) {
    start(Group::injected);
  }
  if (fires(regular_trigger, regular_triggers)) {
    start(Group::regular);
  }
}

unsigned Converter::length(Group group) const {
  if (!modes_.has(scans) &&
      !modes_.has(group == Group::regular ? regular_pauses : injected_pauses)) {
    return 1;
  }
  return 1 + (group == Group::regular ? (*regular_[2])[{20, 4}] : injected_[{20, 2}]);
}

unsigned Converter::channel(Group group, unsigned rank) const {
  // A short injected sequence is the end of JSQR, not its beginning.
  return group == Group::regular ? (*regular_.at(rank / 6))[{5 * (rank % 6), 5}]
                                 : injected_[{5 * ((3 - injected_[{20, 2}] + rank) % 4), 5}];
}

unsigned Converter::bits() const { return 12 - 2 * modes_[resolution]; }

bool Converter::feeds_dma() const {
  return control_.has(uses_dma) && (control_.has(dma_goes_on) || !dma.is_finished);
}

void Converter::arm(Group group) {
  Sequence& own = sequence(group);
  const bool is_regular = group == Group::regular;
  own.rank = own.rank < length(group) ? own.rank : 0;
  own.left = length(group) - own.rank;
  if (modes_.has(is_regular ? regular_pauses : injected_pauses)) {
    own.left = std::min(own.left, is_regular ? modes_[burst] + 1 : 1);
  }
  status_.value |= is_regular ? regular_started() : injected_started();
}

void Converter::start(Group group) {
  const bool is_blocked = group == Group::regular && status_.has(overrun) && feeds_dma();
  if (!control_.has(is_on) || sequence(group).left != 0 || is_blocked) {
    return;
  }
  if (constexpr double rated = 36e6; clock->read().value() > rated * team->prescaler()) {
    remarks_.add("the ADCs' clock is above its rated 36 MHz: raise ADCPRE in their CCR",
                 Remark::Kind::past_a_rating);
  }
  arm(group);
  // An injected conversion takes over, and the regular one begins again after it.
  if (!conversion_ || group == Group::injected) {
    begin_conversion(group == Group::regular ? 2 : 3);
  }
  team->follow(*this, group);
  update_now();
}

void Converter::begin_conversion(unsigned latency) {
  const Group group = sequence(Group::injected).left != 0 ? Group::injected : Group::regular;
  if (sequence(group).left == 0 || clock->read().value() == 0) {
    sequences_[0].left = sequences_[1].left = 0;
    conversion_.reset();
    return;
  }
  const unsigned input = std::min(channel(group, sequence(group).rank), pin_channels + 2);
  const double sampling = sampling_clocks[(*sampling_times_[input / 10])[{3 * (input % 10), 3}]];
  const sc_core::sc_time sampled_at =
      sc_core::sc_time_stamp() + clocks(team->prescaler() * (latency + sampling));
  conversion_ = {group, input, sampled_at, sampled_at + clocks(team->prescaler() * bits())};
}

std::uint32_t Converter::sample(unsigned channel) {
  std::optional<double> volts;
  if (channel >= pin_channels) {
    volts = team->has_internal_channels() ? internal_volts.at(channel - pin_channels) : 0;
  } else if (const auto voltage = board->analog_input(channel)) {
    volts = voltage->value();
  }
  const double steps = 1U << bits();
  const double code = std::round(volts.value_or(0) / reference_volts * steps);
  if ((!volts || code < -1 || code > steps) && !Field{channel}.is_set(remarked_channels_)) {
    remarked_channels_ |= Field{channel}();
    remarks_.add(
        volts ? fmt::format("ADC input IN{} went beyond 0 to 3.3 V, and was clipped", channel)
              : fmt::format("ADC input IN{0} reads zero, since there is no [adc.IN{0}]", channel),
        volts ? Remark::Kind::as_on_the_chip : Remark::Kind::unwired);
  }
  return static_cast<std::uint32_t>(std::clamp(code, 0.0, steps - 1));
}

void Converter::watch(const Conversion& conversion) {
  const std::uint32_t level = *conversion.code << (12 - bits());
  if (modes_.has(conversion.group == Group::regular ? watches_regular : watches_injected) &&
      (!modes_.has(watches_one) || modes_[watched_channel] == conversion.channel) &&
      (level > high_threshold_.value || level < low_threshold_.value)) {
    status_.value |= watchdog();
  }
}

void Converter::finish_regular(std::uint32_t code) {
  Sequence& own = sequence(Group::regular);
  data_.value = control_.has(left_aligned) ? code << (bits() == 6 ? 2 : 16 - bits()) : code;
  const bool is_collected = team->collect(*this, data_.value);
  if (is_unread_ && (feeds_dma() || (control_.has(eoc_for_each) && !control_.has(uses_dma)))) {
    status_.value |= overrun();
  }
  is_unread_ = !is_collected;
  --own.left;
  const bool is_last = ++own.rank >= length(Group::regular);
  status_.value |= eoc(is_last || control_.has(eoc_for_each));
  if (status_.has(overrun) && feeds_dma()) {
    remarks_.add(fmt::format("{} overran, since no DMA stream took its result", basename()));
    own = {};
    return;
  }
  if (is_last && modes_.has(auto_injects)) {
    arm(Group::injected);
  }
  if (is_last && control_.has(continuous)) {
    arm(Group::regular);
  }
}

void Converter::finish_injected(std::uint32_t code) {
  Sequence& own = sequence(Group::injected);
  const std::uint32_t signed_code = code - injected_offsets_[own.rank % 4]->value;
  const unsigned shift = !control_.has(left_aligned) ? 0 : bits() == 6 ? 1 : 15 - bits();
  injected_data_[own.rank % 4]->value = (signed_code << shift) & 0xFFFF;
  --own.left;
  status_.value |= jeoc(++own.rank >= length(Group::injected));
}

void Converter::update() {
  const sc_core::sc_time& now = sc_core::sc_time_stamp();
  if (conversion_ && !conversion_->code && now >= conversion_->sampled_at) {
    conversion_->code = sample(conversion_->channel);
  }
  if (conversion_ && now >= conversion_->done_at) {
    watch(*conversion_);
    conversion_->group == Group::regular ? finish_regular(*conversion_->code)
                                         : finish_injected(*conversion_->code);
    begin_conversion(0);
  }
  if (conversion_) {
    update_after((conversion_->code ? conversion_->done_at : conversion_->sampled_at) - now);
  }
  const auto raises = [this](Field flag, Field enable) {
    return status_.has(flag) && modes_.has(enable);
  };
  interrupt.write(raises(eoc, eoc_enable) || raises(jeoc, jeoc_enable) ||
                  raises(watchdog, watchdog_enable) || raises(overrun, overrun_enable));
  dma.set(is_unread_ && feeds_dma() && !status_.has(overrun));
}

}  // namespace pwmstage::chip

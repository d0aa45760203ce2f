#include "pwmstage/chip/converters.hpp"

#include <string>

namespace pwmstage::chip {
namespace {

// CCR
constexpr Field multi_mode{0, 4}, is_triple{4}, shared_dma_goes_on{13}, dma_mode{14, 2},
    clock_divider{16, 2}, internal_channels{22, 2};
constexpr std::uint32_t both_in_step = 1, injected_in_step = 5, regular_in_step = 6;
constexpr std::size_t most_waiting = 16;

}  // namespace

Converters::Converters(const sc_core::sc_module_name& name, Remarks& remarks)
    : Peripheral(name), remarks_(remarks) {
  units.init(count, [&](const char*, std::size_t index) {
    return new Converter(("ADC" + std::to_string(index + 1)).c_str(), remarks);
  });
  for (Converter& unit : units) {
    unit.team(*this);
  }
  declare("CSR", 0x00).reads_as([this] {
    return units[0].flags() | units[1].flags() << 8U | units[2].flags() << 16U;
  });
  control_.on_write([this](const Write& write) { write_control(write.earlier); });
  data_.after_read([this] {
    const bool had_a_word = has_a_word();
    for (std::size_t taken = 0; had_a_word && taken < results_a_word(); ++taken) {
      results_[next_].pop_front();
      next_ = (next_ + 1) % in_step(Group::regular);
    }
    return had_a_word;
  });
}

void Converters::write_control(std::uint32_t earlier) {
  const std::uint32_t mode = control_[multi_mode];
  if (mode != 0 && mode != both_in_step && mode != injected_in_step && mode != regular_in_step) {
    remarks_.add("the ADCs' interleaved and alternate-trigger modes are not modelled",
                 Remark::Kind::not_modelled);
  }
  if (((control_.value ^ earlier) & (multi_mode() | is_triple() | dma_mode())) != 0) {
    on_reset();
  }
}

void Converters::on_reset() {
  results_ = {};
  next_ = 0;
  dma.is_finished = false;
}

unsigned Converters::prescaler() const { return 2 * (control_[clock_divider] + 1); }

bool Converters::has_internal_channels() const { return control_.has(internal_channels); }

std::size_t Converters::in_step(Group group) const {
  const std::uint32_t mode = control_[multi_mode];
  const bool applies = mode == both_in_step ||
                       mode == (group == Group::regular ? regular_in_step : injected_in_step);
  return !applies ? 1 : control_.has(is_triple) ? 3 : 2;
}

void Converters::follow(const Converter& leader, Group group) {
  for (std::size_t index = 1; &leader == &units[0] && index < in_step(group); ++index) {
    units[index].start(group);
  }
}

bool Converters::collect(const Converter& source, std::uint32_t result) {
  const std::size_t members = in_step(Group::regular);
  for (std::size_t index = 0; members > 1 && index < members; ++index) {
    if (&source == &units[index]) {
      if (results_[index].size() >= (control_.has(dma_mode) ? most_waiting : 1)) {
        results_[index].pop_front();
      }
      results_[index].push_back(result);
      update_now();
      return control_.has(dma_mode);
    }
  }
  return false;
}

std::size_t Converters::results_a_word() const { return control_[dma_mode] == 1 ? 1 : 2; }

bool Converters::has_a_word() const {
  return !results_[next_].empty() &&
         !results_[(next_ + results_a_word() - 1) % in_step(Group::regular)].empty();
}

void Converters::update() {
  if (has_a_word()) {
    const std::uint32_t second =
        results_a_word() == 2 ? results_[(next_ + 1) % in_step(Group::regular)].front() : 0;
    data_.value = results_[next_].front() | second << 16U;
  }
  dma.set(has_a_word() && control_.has(dma_mode) &&
          (control_.has(shared_dma_goes_on) || !dma.is_finished));
}

}  // namespace pwmstage::chip

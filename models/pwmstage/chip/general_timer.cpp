#include "pwmstage/chip/general_timer.hpp"

#include <fmt/core.h>

#include <cmath>

#include "pwmstage/chip/timer_lines.hpp"

namespace pwmstage::chip {
namespace {

constexpr Field xors_inputs{7};  // TI1S, in CR2
constexpr std::uint32_t any_edge_of_input_1 = 4;

SlaveMode slave_mode(std::uint32_t word) { return static_cast<SlaveMode>(smcr::sms.of(word)); }

}  // namespace

GeneralTimer::GeneralTimer(const sc_core::sc_module_name& name, unsigned number, Remarks& remarks)
    : Peripheral(name),
      timer("timer", hsi,
            TimerCore(0, number == 2 || number == 5 ? CounterWidth::bits32 : CounterWidth::bits16)),
      number_(number),
      remarks_(remarks) {
  for (const RegisterInfo& info : register_map) {
    const Register id = info.id;
    if (id == Register::rcr || id == Register::bdtr) {
      continue;
    }
    Reg& own = declare(std::string(info.name), static_cast<std::uint32_t>(id));
    own.reads_as([this, id] { return read(id); }).on_write([this, id](const Write& access) {
      write(id, access.bits | (read(id) & ~access.lanes));
    });
    if (id == Register::cnt || id == Register::cr1) {
      own.foreseen_as([this, id]() -> std::optional<Foresight> {
        if (is_encoder()) {
          return std::nullopt;
        }
        return id == Register::cnt ? foresee_count(timer.core(), timer.grid()) : Foresight{};
      });
    }
  }
  declare("OR", 0x50);

  SC_METHOD(follow_halls);
  sensitive << halls[0] << halls[1] << halls[2];
}

void GeneralTimer::on_reset() {
  is_enabled_ = turns_backward_ = false;
  edges_.reset();
}

bool GeneralTimer::is_encoder() {
  const SlaveMode mode = slave_mode(stored(Register::smcr));
  return mode >= SlaveMode::encoder1 && mode <= SlaveMode::encoder3;
}

bool GeneralTimer::hears_halls() {
  return halls[0].size() != 0 && xors_inputs.is_set(stored(Register::cr2));
}

std::uint32_t GeneralTimer::read(Register source) {
  if ((source != Register::cnt && source != Register::cr1) || !is_encoder()) {
    return stored(source);
  }
  follow_encoder();
  return source == Register::cnt
             ? stored(source)
             : (stored(source) & ~cr1::dir()) | cr1::cen(is_enabled_) | cr1::dir(turns_backward_);
}

void GeneralTimer::write(Register target, std::uint32_t value) {
  follow_encoder();
  const bool was_encoder = is_encoder();
  is_enabled_ = cr1::cen.is_set(target == Register::cr1 ? value : read(Register::cr1));
  timer.write(target,
              target == Register::cr1 && was_encoder ? value & ~(cr1::cen() | cr1::dir()) : value);
  if (is_encoder() != was_encoder) {
    timer.write(Register::cr1,
                (stored(Register::cr1) & ~cr1::cen()) | cr1::cen(is_enabled_ && was_encoder));
  }
  edges_.reset();
  follow_encoder();
  has_used_its_inputs_ |= is_encoder() || hears_halls();
  if (is_encoder() && stored(Register::dier) != 0) {
    remarks_.add(fmt::format("TIM{} gives no interrupts in encoder mode", number_),
                 Remark::Kind::not_modelled);
  }
}

void GeneralTimer::follow_encoder() {
  if (!is_enabled_ || !is_encoder()) {
    return;
  }
  const std::optional<std::int64_t> all_edges = board->encoder_edges(number_);
  if (!all_edges) {
    remarks_.add(fmt::format("TIM{} is in encoder mode, but no [motor] has its encoder", number_),
                 Remark::Kind::unwired);
    return;
  }
  const std::uint32_t polarities = stored(Register::ccer);
  const double each = (slave_mode(stored(Register::smcr)) == SlaveMode::encoder3 ? 1.0 : 2.0) *
                      (timer.core().active_prescaler() + 1) *
                      (ccer::p[0].of(polarities) == ccer::p[1].of(polarities) ? 1 : -1);
  const auto edges = static_cast<std::int64_t>(std::floor(static_cast<double>(*all_edges) / each));
  const std::int64_t moved = edges - edges_.value_or(edges);
  edges_ = edges;
  if (moved != 0) {
    const std::int64_t span = std::int64_t{stored(Register::arr)} + 1;
    turns_backward_ = moved < 0;
    timer.write(Register::cnt,
                static_cast<std::uint32_t>((stored(Register::cnt) + moved % span + span) % span));
  }
}

void GeneralTimer::follow_halls() {
  if (!hears_halls()) {
    return;
  }
  const std::uint32_t slave = stored(Register::smcr);
  const bool is_trigger = smcr::ts.of(slave) == any_edge_of_input_1;
  const bool captures =
      ccmr::ccs[0].is_set(stored(Register::ccmr1)) && ccer::e[0].is_set(stored(Register::ccer));
  if (captures) {
    timer.write(Register::ccr1, stored(Register::cnt));
  }
  timer.write(Register::egr, egr::ccg[0](captures) | egr::tg(is_trigger) |
                                 egr::ug(is_trigger && slave_mode(slave) == SlaveMode::reset));
}

void GeneralTimer::remark_on_features() {
  for (const std::string_view feature : timer.core().unsupported_features()) {
    const bool is_of_inputs = feature.find("capture") != std::string_view::npos ||
                              feature.find("encoder") != std::string_view::npos ||
                              feature.find("TI1") != std::string_view::npos;
    if (!is_of_inputs || !has_used_its_inputs_) {
      remarks_.add(fmt::format("TIM{} does not model {}", number_, feature),
                   Remark::Kind::not_modelled);
    }
  }
}

}  // namespace pwmstage::chip

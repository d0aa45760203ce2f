#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/chip/memory.hpp"

namespace pwmstage::chip {

/// All of the chip's address map that has no model of its own.
class PlainStorage : public sc_core::sc_module {
 public:
  /// Maps each block onto the bus.
  PlainStorage(const sc_core::sc_module_name& name, Bus& bus, Remarks& remarks);

 private:
  struct Plan;

  /// It reads back what was written.
  class Block : public Memory {
   public:
    Block(const sc_core::sc_module_name& name, const Plan& plan, std::vector<std::uint8_t>& bytes,
          Remarks& remarks);
    [[nodiscard]] std::string name_at(std::uint32_t offset) const override;

   private:
    void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) override;

    const Plan& plan_;
    Remarks& remarks_;
    bool must_remark_;
    bool was_read_ = false;
  };

  std::deque<std::vector<std::uint8_t>> contents_;
  std::deque<Block> blocks_;
};

}  // namespace pwmstage::chip

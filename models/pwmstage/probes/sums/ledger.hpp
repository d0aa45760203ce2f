#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>

#include "pwmstage/network/netlist.hpp"
#include "pwmstage/probes/measurement.hpp"

namespace pwmstage::sums {

inline constexpr std::size_t accounts = static_cast<std::size_t>(Account::other) + 1;

/// Joules, by where they went.
struct Ledger {
  std::array<double, accounts> booked{};
  double stored = 0;

  double& operator[](Account account) { return booked[static_cast<std::size_t>(account)]; }

  void add(const Ledger& other) {
    std::transform(booked.begin(), booked.end(), other.booked.begin(), booked.begin(),
                   std::plus<>());
    stored += other.stored;
  }

  [[nodiscard]] PowerFlow over(double duration) const {
    const auto power = [&](Account account) {
      return booked[static_cast<std::size_t>(account)] / duration * si::watts;
    };
    const Power supplied = Power() - power(Account::source);  // Negating would give −0.
    return {supplied,
            power(Account::leads),
            power(Account::esr),
            power(Account::conduction),
            power(Account::diodes),
            power(Account::load_resistance),
            power(Account::back_emf),
            stored / duration * si::watts};
  }
};

}  // namespace pwmstage::sums

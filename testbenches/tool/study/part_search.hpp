#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tool/study/bank_slot.hpp"
#include "tool/study/trial.hpp"

namespace pwmstage {

inline constexpr int most_in_series = 8;

/// What came of trying one part. A trial's value is the capacitance at which it was worst.
struct PartOutcome {
  std::optional<Arrangement> holding;  ///< The fewest parts that hold
  Trial tightest;
  std::optional<Trial> failure;  ///< Of the next smaller bank, or if none holds, of the largest
  bool was_cut_short = false;    ///< More parts would not have been worth trying.
  std::string last_tried{};      ///< If none holds, the largest bank in words

  /// For the way from a worker.
  [[nodiscard]] std::string pack() const;
  static PartOutcome unpack(const std::string& bytes);
};

/// Finds the fewest of a part that hold at every point, at both ends of its tolerance. It tries
/// every count, since resonance can make a larger bank worse.
class PartSearch {
 public:
  /// Tries `sample` at every point, to learn which are likely to fail. Throws InputError if it
  /// makes no scenario. The study and the slot must outlast this.
  PartSearch(const Study& study, const BankSlot& slot, const ListedPart& sample);

  /// The fewest in series that stand the supply itself. It may be more than most_in_series.
  [[nodiscard]] int least_series(const ListedPart& part) const;
  [[nodiscard]] double supply_voltage() const { return supply_voltage_; }

  /// It gives up at a count of which `is_worth_trying` says no.
  [[nodiscard]] PartOutcome search(const ListedPart& part, int most,
                                   const std::function<bool(int)>& is_worth_trying) const;

 private:
  const Study& study_;
  const BankSlot& slot_;
  double supply_voltage_ = 0;
  std::vector<std::uint64_t> points_;  // The hardest first
};

}  // namespace pwmstage

#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tool/catalogue/parts_list.hpp"
#include "tool/study/part_search.hpp"

namespace pwmstage {

enum class Aim : std::uint8_t { price, volume, count };

std::string_view name_of(Aim aim);

struct ChoosingOptions {
  std::string bank;
  std::optional<Aim> aim;  ///< By default the first that some part has
  int most_parts = 100;    ///< In a bank
  std::size_t most_choices = 100;
};

/// The fewest of one part that hold.
struct Choice {
  ListedPart part;
  Arrangement arrangement;
  Trial tightest;
  std::optional<Trial> rejected;  ///< The next smaller bank

  /// Why no fewer will do, or for the smallest bank, the limit that it comes nearest to.
  [[nodiscard]] const Trial& decider() const { return rejected ? *rejected : tightest; }
  /// The end of the part's tolerance at which that is so. More is not always better.
  [[nodiscard]] double deciding_capacitance() const;
  [[nodiscard]] std::optional<double> price() const;
  [[nodiscard]] std::optional<double> volume() const;
};

struct Choosing {
  Aim aim = Aim::price;
  std::vector<Choice> choices;       ///< The best first
  std::vector<SkippedPart> skipped;  ///< All the others, in the list's order
  Findings warnings;                 ///< What to know before relying on the best
};

/// Ranks the parts' banks. A part is given up only once it cannot be among the best, so the ranking
/// is that of trying every part and count. The study is left with the best bank in it.
Choosing choose_parts(Study& study, const BankSlot& slot, const PartsList& list,
                      const ChoosingOptions& options,
                      const std::function<void(double)>& on_progress);

}  // namespace pwmstage

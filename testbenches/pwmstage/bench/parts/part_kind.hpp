#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "pwmstage/bench/parts/link.hpp"
#include "pwmstage/bench/support/domain.hpp"
#include "pwmstage/bench/support/findings.hpp"
#include "pwmstage/network/board.hpp"
#include "pwmstage/network/network.hpp"
#include "pwmstage/probes/measurement.hpp"

namespace pwmstage {

/// A key of a part's section.
struct PartKey {
  enum class Use : std::uint8_t {
    needed,
    optional,
    rates_the_loss,  ///< It is optional, and the part's mean loss must not pass it.
  };

  std::string_view name;  ///< Within the section
  Domain domain;
  std::string_view sample;
  std::string_view meaning;
  Use use = Use::needed;
};

/// How a report's schematic draws a part.
struct Symbol {
  struct Element {
    std::string_view shape;     ///< One that scripts/report/schematic_symbols.py knows
    std::string_view key = {};  ///< Its value is the label.
  };
  struct Note {
    std::string_view key;
    std::string_view text;  ///< The value takes the place of {}.
  };

  std::vector<Element> elements;  ///< In series, from the positive rail down
  std::vector<Note> notes = {};
};

/// What a SPICE deck offers a part's lines.
struct SpiceContext {
  std::string_view sense;  ///< The node that has the link's voltage, less the spike of an edge
  double step;             ///< In seconds
  const Network& start;
};

/// What a run showed of a part.
struct PartRun {
  const Link& link;
  const Measurement& window;
  Power loss;                    ///< In that window
  Power final_loss;              ///< In its last period
  std::optional<Energy> energy;  ///< Over the whole run, unless it is a steady state
  Time duration;                 ///< Of that run
  Current greatest_return;       ///< The most that the bridges may have fed back at any time
  Power others_loss;             ///< Of the other parts, in the window

  [[nodiscard]] bool has_conducted() const { return loss > Power() || energy > Energy(); }
};

/// The cycle of a part that switches at a rate of its own.
struct SlowCycle {
  Time period;
  Current ripple;  ///< RMS, in all the banks together
  Power loss;
};

/// All that the bench knows of one kind of part across the link. A kind is one file in this folder,
/// and a line in kinds.cpp.
///
/// Every part has the figures `power.SECTION_loss` and `whole_run.SECTION_energy`, and the trace
/// `SECTION_current`.
class PartKind {
 public:
  /// A mistake in a key's value.
  struct Objection {
    std::string_view key;
    std::string text;
    std::optional<Topic> topic = {};  ///< With one, it is only a warning.
  };

  /// Why a run destroys the part, although it has no rating.
  struct Harm {
    bool is_of_the_energy;  ///< Otherwise it is of the loss.
    std::string text;
  };

  /// The part as a real one is likely to be, where the model flatters it.
  struct Likely {
    Part part;
    std::string difference;  ///< Such as "a delay of 10 us"
    std::string remedy;
  };

  PartKind(std::string_view section, std::string_view title, std::vector<PartKey> keys)
      : section_(section), title_(title), keys_(std::move(keys)) {}
  virtual ~PartKind() = default;

  [[nodiscard]] const std::string& section() const { return section_; }
  [[nodiscard]] std::string_view title() const { return title_; }
  [[nodiscard]] const std::vector<PartKey>& keys() const { return keys_; }

  /// Adds it to the board, under the name of its section.
  virtual void place(const Part& part, const Link& link, Board& board) const = 0;
  /// Its lines, between ground and the node that is named for its section. They are written out,
  /// and not made from the board, so that ngspice stays an independent check.
  [[nodiscard]] virtual std::string spice(const Part& part, const SpiceContext& deck) const = 0;
  [[nodiscard]] virtual Symbol symbol() const = 0;

  // A plain part needs none of the rest.

  /// Those that its model reports. Each is traced as `SECTION_FLAG`.
  [[nodiscard]] virtual std::vector<std::string_view> flags() const { return {}; }
  /// The link's voltage above which it begins to conduct, unless it always does.
  [[nodiscard]] virtual std::optional<Voltage> threshold(const Part& /*part*/) const { return {}; }
  /// It is called only if every needed key has a value.
  [[nodiscard]] virtual std::vector<Objection> check(const Part& /*part*/,
                                                     const Link& /*link*/) const {
    return {};
  }
  [[nodiscard]] virtual std::optional<SlowCycle> cycle(const Part& /*part*/,
                                                       const PartRun& /*run*/) const {
    return {};
  }
  [[nodiscard]] virtual std::optional<Harm> harm(const Part& /*part*/,
                                                 const PartRun& /*run*/) const {
    return {};
  }
  [[nodiscard]] virtual Findings advice(const Part& /*part*/, const PartRun& /*run*/) const {
    return {};
  }
  [[nodiscard]] virtual std::optional<Likely> likely(const Part& /*part*/,
                                                     const PartRun& /*run*/) const {
    return {};
  }

 protected:
  /// A warning, if a key's voltage is so low that the supply itself makes the part conduct.
  static std::vector<Objection> warn_if_below_the_supply(const Part& part, std::string_view key,
                                                         const Link& link,
                                                         std::string_view outcome);

 private:
  std::string section_;
  std::string_view title_;
  std::vector<PartKey> keys_;
};

/// In the order of their keys and figures. Stored sweeps rest on that order, so a new kind goes
/// last.
const std::vector<const PartKind*>& part_kinds();

/// The lowest threshold of the link's parts, if any has one.
std::optional<Voltage> lowest_threshold(const Link& link);

}  // namespace pwmstage

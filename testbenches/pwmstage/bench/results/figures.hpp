#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/support/unit.hpp"

namespace pwmstage {

/// One number of a result. JSON fields, CSV columns and the names in [expect] all come from the
/// table of these.
struct Figure {
  /// The kinds of scenario that can have it, as bits.
  enum Needs : std::uint16_t {
    nothing = 0,
    output_frequency = 1,
    three_legs = 2,
    transient = 4,
    mains = 8,
    brake = 16,
    clamp = 32,
    network = 64,  ///< Any link but the simple one, or a motor, or axes
    motor = 128,
    switch_heat = 256,
    core_heat = 512,
    multipliers = 1024,
    driver = 2048,
    bootstrap = 4096,
    chopping = 8192,
    image = 16384,
  };

  /// Where there are axes: whether the link has it, or each axis, or each axis and all together.
  enum class Owner : std::uint8_t { link, axis, both };

  /// Such as measured.capacitor_current.rms. A last part harmonic_K stands for the K-th element of
  /// the JSON array `harmonics`.
  std::string path;
  Unit unit;
  unsigned needs;
  std::function<std::optional<double>(const Result&)> read;
  std::string bank{};  ///< The name of the bank that it is of, if any
  /// For a bank's figure, the same of all banks: measured.capacitor_current.rms for its
  /// current.rms.
  const Figure* general = nullptr;
  std::string axis{};  ///< The name of the axis that it is of, if any. It has a `general` one too.
  Owner owner = Owner::link;

  /// What it is of one bank or of all, so that a rule need be written only once.
  [[nodiscard]] const Figure& kind() const { return general != nullptr ? *general : *this; }
  /// The path less any leading "measured.".
  [[nodiscard]] std::string_view short_path() const;
};

/// Those that belong to no named part.
const std::vector<Figure>& all_figures();

/// Those of the bank with this name. Like the others, they last as long as the program.
const std::vector<Figure>& bank_figures(const std::string& name);
/// The one among them that has this `general` figure, or with no name, that figure itself.
const Figure& bank_figure(const std::string& name, const Figure& general);

/// Likewise for an axis. They read that axis from a whole result, or from its own.
const std::vector<Figure>& axis_figures(const std::string& name);
const Figure& axis_figure(const std::string& name, const Figure& general);

/// all_figures(), and then those of each named bank and each axis. With axes, it leaves out the
/// ones that only an axis has.
std::vector<const Figure*> figures_for(const LinkParts& link, const std::vector<std::string>& axes);
std::vector<const Figure*> figures_for(const Result& result);

/// By its path, from which "measured." may be left off.
const Figure* find_figure(std::string_view path);

}  // namespace pwmstage

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "pwmstage/bench/scenario/resolve.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "tool/study/variation.hpp"

namespace pwmstage {

/// The options that sweep and size share.
struct StudyOptions {
  std::string scenario;
  ScenarioOptions loading;
  std::vector<std::string> vary;
  std::vector<std::string> spread;
  std::optional<std::uint64_t> samples;
  std::uint64_t seed = 1;
  unsigned jobs = 0;  ///< 0 for one a core
};

/// A scenario and the points at which to run it: a grid in which the last variation turns fastest,
/// with the Monte Carlo samples within that. Any point can be made from its number alone.
class Study {
 public:
  /// Throws InputError for a mistake in the file or the options.
  /// `searched` is a key that the caller will set().
  explicit Study(const StudyOptions& options, const Target* searched = nullptr);

  [[nodiscard]] const Settings& base() const { return base_; }
  /// What an option's key stands for. Throws InputError if it is of a bank that is not there.
  [[nodiscard]] Target meant_by(std::string_view option, const Target& typed) const;
  /// As --set would.
  void set(const Assignment& assignment) { base_.override_with(assignment); }

  void unset(const Target& target) { base_.erase(target); }

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] unsigned jobs() const { return jobs_; }
  [[nodiscard]] const std::vector<Variation>& variations() const { return variations_; }
  [[nodiscard]] const std::vector<Spread>& spreads() const { return spreads_; }
  /// What is varied, then what is spread.
  [[nodiscard]] const std::vector<Target>& keys() const { return keys_; }
  /// The values of keys() at a point or a corner, in SI units or as words.
  [[nodiscard]] std::vector<std::string> values_at(std::uint64_t point) const;
  /// How many points an answer must hold at: the study's own, and then the same grid with each
  /// spread at one end or the other in every way. Throws InputError if those are too many.
  [[nodiscard]] std::uint64_t size_with_corners() const;
  /// Such as "drive.duty = 0.5, pwm.frequency = 20 kHz".
  [[nodiscard]] std::string describe(const std::vector<std::string>& values) const;

  /// Throws InputError if these values make no scenario.
  [[nodiscard]] Scenario scenario_with(const std::vector<std::string>& values) const;
  /// That of some sound point. Throws InputError if the mistake is everywhere.
  [[nodiscard]] Scenario typical_scenario() const;
  /// Of the file, the options and that point, to be told once.
  [[nodiscard]] Findings common_warnings() const;
  /// Throws InputError if a key that is varied has no effect, so that a pass would be of one point.
  void require_an_effect() const;
  /// Each that some point loads. Firmware's state outlives it, so such a point needs a new process.
  [[nodiscard]] std::vector<std::filesystem::path> firmware_files() const;

  /// Those, and the scenario.
  [[nodiscard]] std::vector<std::filesystem::path> input_files() const;

  /// Differs between studies that could give different rows.
  [[nodiscard]] std::uint64_t fingerprint() const;

 private:
  /// Those of firmware and of gates.
  [[nodiscard]] std::vector<std::filesystem::path> named_files() const;
  [[nodiscard]] std::vector<std::string> grid_values(std::uint64_t place) const;

  Settings base_;
  Findings warnings_;
  std::vector<Variation> variations_;
  std::vector<Spread> spreads_;
  std::vector<Target> keys_;
  std::uint64_t samples_ = 1;
  std::uint64_t seed_;
  std::uint64_t size_ = 1;
  unsigned jobs_;
};

}  // namespace pwmstage

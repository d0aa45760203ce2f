#include "study/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <cmath>
#include <fstream>
#include <iterator>

#include "scenario/quantity.hpp"
#include "scenario/reader.hpp"
#include "scenario/resolve.hpp"
#include "support/errors.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"

namespace pwmstage {
namespace {

constexpr std::uint64_t default_samples = 1000;

/// SplitMix64's finaliser. A draw is a hash of its place, so no point depends on those before it.
std::uint64_t mixed(std::uint64_t value) {
  value += 0x9E3779B97F4A7C15U;
  value = (value ^ (value >> 30U)) * 0xBF58476D1CE4E5B9U;
  value = (value ^ (value >> 27U)) * 0x94D049BB133111EBU;
  return value ^ (value >> 31U);
}

/// From −1 to 1.
double draw(std::uint64_t seed, std::uint64_t sample, std::uint64_t key) {
  return static_cast<double>(mixed(mixed(mixed(seed) + sample) + key) >> 11U) * 0x1p-52 - 1;
}

class Digest {
 public:
  template <typename... Parts>
  void add(const Parts&... parts) {
    for (const std::string& text : {fmt::format("{};", parts)...}) {
      crc_.process_bytes(text.data(), text.size());
    }
  }

  [[nodiscard]] std::uint64_t value() const { return crc_.checksum(); }

 private:
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693, UINT64_MAX, UINT64_MAX, true, true> crc_;
};

void add_keys(const Values& values, const PartName& part, Digest& digest) {
  for (const KeyInfo& key : all_keys()) {
    if (const Entry* entry = values.find(key.key)) {
      digest.add(part.spell(key.name), entry->number);
      for (const auto& [at, share] : entry->curve) {
        digest.add(at, share);
      }
    }
  }
}

void add_settings(const Settings& settings, Digest& digest) {
  add_keys(settings.values, {}, digest);
  for (const PartSettings& each : settings.banks) {
    add_keys(each.values, each.part, digest);
  }
  for (const PartSettings& each : settings.axes) {
    digest.add(each.part.name);
    add_keys(each.values, each.part, digest);
  }
  for (const PartSettings& each : settings.inputs) {
    add_keys(each.values, each.part, digest);
  }
  for (const auto& [name, value] : settings.values.variables()) {
    digest.add(name, value.number);
  }
  for (const auto& [name, value] : settings.values.parameters()) {
    digest.add(name, value);
  }
  for (const LimitSettings& limit : settings.limits) {
    digest.add(limit.figure->path, limit.min.value_or(-HUGE_VAL), limit.max.value_or(HUGE_VAL));
  }
  for (const EventSettings& event : settings.events) {
    for (const Assignment& change : event.changes) {
      digest.add(event.at, change.target.name, change.entry.number);
    }
  }
  for (const WriteSettings& write : settings.writes) {
    digest.add(write.at, write.is_at_clock, index_of(write.write.target), write.write.value);
  }
}

std::vector<std::string> firmware_named(const Settings& settings,
                                        const std::vector<Variation>& variations) {
  std::vector<std::string> names;
  for (const Variation& variation : variations) {
    if (variation.target().key == Key::firmware_library ||
        variation.target().key == Key::firmware_image) {
      for (std::uint64_t index = 0; index < variation.size(); ++index) {
        names.push_back(variation[index]);
      }
    }
  }
  for (const Key key : {Key::firmware_library, Key::firmware_image}) {
    if (const Entry* entry = settings.values.find(key); entry != nullptr && names.empty()) {
      names.push_back(entry->text);
    }
  }
  return names;
}

/// A missing file adds nothing here; the points that need it report it.
void add_contents(const std::filesystem::path& file, Digest& digest) {
  if (std::error_code ignored; std::filesystem::is_regular_file(file, ignored)) {
    std::ifstream contents(file, std::ios::binary);
    digest.add(std::string(std::istreambuf_iterator<char>(contents), {}));
  }
}

}  // namespace

Study::Study(const StudyOptions& options, const Target* searched)
    : seed_(options.seed), jobs_(options.jobs) {
  Diagnostics diagnostics;
  base_ = load_settings(options.scenario, options.set, diagnostics);
  if (searched != nullptr) {
    excuse(meant_by("--find", *searched), base_, diagnostics);
  }
  double size = 1;
  for (const std::string& argument : options.vary) {
    const Variation& variation = variations_.emplace_back(argument);
    keys_.push_back(meant_by("--vary", variation.target()));
    size *= static_cast<double>(variation.size());
    excuse(keys_.back(), base_, diagnostics);
    warnings_.insert(warnings_.end(), variation.warnings().begin(), variation.warnings().end());
  }
  diagnostics.throw_errors();
  warnings_.insert(warnings_.begin(), diagnostics.warnings().begin(), diagnostics.warnings().end());

  for (const std::string& argument : options.spread) {
    Target& target = spreads_.emplace_back(argument).target;
    target = meant_by("--spread", target);
    keys_.push_back(target);
  }
  for (auto key = keys_.begin(); key != keys_.end(); ++key) {
    if (std::any_of(keys_.begin(), key,
                    [&](const Target& other) { return other.identity() == key->identity(); })) {
      throw InputError(fmt::format("{} is varied or spread twice: keep one", key->name));
    }
    const auto rival = std::find_if(keys_.begin(), key, [&](const Target& other) {
      return exclude_each_other(other.key, key->key) && other.part.is(key->part);
    });
    if (rival != key) {
      throw InputError(
          fmt::format("{} and {} exclude each other: vary only one", rival->name, key->name));
    }
  }
  if (options.samples && spreads_.empty()) {
    throw InputError("--samples needs a --spread, such as --spread capacitor.capacitance=20%");
  }
  samples_ = spreads_.empty() ? 1 : options.samples.value_or(default_samples);
  size *= static_cast<double>(samples_);
  if (size > limits::sweep_points) {
    throw InputError(
        fmt::format("this is {:.3g} points, and the limit is {}", size, limits::sweep_points));
  }
  size_ = static_cast<std::uint64_t>(size);
}

Target Study::meant_by(std::string_view option, const Target& typed) const {
  Target target = base_.meant_by(typed);
  const bool is_plain = target.part.kind == nullptr && target.kind == Target::Kind::key &&
                        starts_with(info(target.key).name, bank_kind.key_start);
  const bool is_missing = is_plain
                              ? !base_.has_plain(bank_kind)
                              : target.part.kind != nullptr && base_.find(target.part) == nullptr;
  if (is_missing && !is_plain && target.part.kind != &bank_kind) {
    throw InputError(fmt::format("{}: {}: there is no such {}, unless --set adds it: {}", option,
                                 target.name, target.part.kind->noun,
                                 base_.advice_on(target.part)));
  }
  // Where no bank has a name, there is none that a new one could be a slip for.
  if (is_missing && !base_.banks.empty()) {
    const PartName bank =
        is_plain ? PartName{&bank_kind, std::string(bank_kind.plain_name)} : target.part;
    throw InputError(fmt::format("{}: {}: there is no such bank, unless --set adds it: {}", option,
                                 target.name, base_.advice_on(bank)));
  }
  return target;
}

std::vector<std::string> Study::grid_values(std::uint64_t place) const {
  std::vector<std::string> values(variations_.size());
  for (std::size_t index = variations_.size(); index-- > 0;) {
    values[index] = variations_[index][place % variations_[index].size()];
    place /= variations_[index].size();
  }
  return values;
}

std::vector<std::string> Study::values_at(std::uint64_t point) const {
  std::vector<std::string> values = grid_values(point / samples_);
  for (const auto& [target, share] : spreads_) {
    const double factor =
        1 + share * draw(seed_, point % samples_, values.size() - variations_.size());
    values.push_back(fmt::format("{}", base_.value_of(target) * factor));
  }
  return values;
}

std::uint64_t Study::corners() const {
  constexpr std::size_t most_spreads = 12;
  return spreads_.empty() || spreads_.size() > most_spreads ? 0
                                                            : size_ / samples_ << spreads_.size();
}

std::vector<std::string> Study::values_at_corner(std::uint64_t corner) const {
  std::vector<std::string> values = grid_values(corner >> spreads_.size());
  for (const auto& [target, share] : spreads_) {
    values.push_back(
        fmt::format("{}", base_.value_of(target) * (corner % 2 == 0 ? 1 - share : 1 + share)));
    corner /= 2;
  }
  return values;
}

std::string Study::describe(const std::vector<std::string>& values) const {
  std::vector<std::string> parts;
  for (std::size_t index = 0; index < keys_.size(); ++index) {
    const Domain& domain = keys_[index].domain;
    parts.push_back(fmt::format("{} = {}", keys_[index].name,
                                domain.kind == Domain::Kind::number
                                    ? brief(parse_quantity(values[index], domain.unit), domain.unit)
                                    : values[index]));
  }
  return parts.empty() ? "the scenario's own point" : joined(parts, ", ");
}

Scenario Study::scenario_with(const std::vector<std::string>& values) const {
  Settings settings = base_;
  for (std::size_t index = 0; index < keys_.size(); ++index) {
    const char* option = index < variations_.size() ? "--vary" : "--spread";
    try {
      settings.override_with(Assignment::parse(keys_[index], values[index], option));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}: {}", option, keys_[index].name, error.what()));
    }
  }
  return resolve(settings);
}

Scenario Study::typical_scenario() const {
  for (const Spread& spread : spreads_) {
    if (base_.value_of(spread.target) == 0) {
      throw InputError(fmt::format("--spread: {}: the scenario gives this no value to spread",
                                   spread.target.name));
    }
  }
  // A prime stride, so as not to fall in step with a variation.
  constexpr std::uint64_t most_tries = 10'000;
  const std::uint64_t stride = size_ <= most_tries ? 1 : 179'424'673;
  for (std::uint64_t tries = 1; tries < std::min(size_, most_tries); ++tries) {
    try {
      return scenario_with(values_at(tries * stride % size_));
    } catch (const InputError&) {
      continue;
    }
  }
  return scenario_with(values_at(0));
}

std::vector<std::string> Study::common_warnings() const {
  std::vector<std::string> all = warnings_;
  const Scenario typical = typical_scenario();
  all.insert(all.end(), typical.warnings.begin(), typical.warnings.end());
  return all;
}

std::vector<std::filesystem::path> Study::firmware_files() const {
  std::vector<std::filesystem::path> files;
  for (const std::string& typed : firmware_named(base_, variations_)) {
    files.push_back(locate_firmware(base_.file, typed));
  }
  return files;
}

std::vector<std::filesystem::path> Study::input_files() const {
  std::vector<std::filesystem::path> files = firmware_files();
  files.push_back(base_.file);
  return files;
}

std::uint64_t Study::fingerprint() const {
  Digest digest;
  add_settings(base_, digest);
  for (const Variation& variation : variations_) {
    digest.add(variation.target().name, variation.size());
    // A range is fixed by its first values and its last; a list this long cannot be typed.
    for (std::uint64_t index = 0; index < std::min<std::uint64_t>(variation.size(), 100'000);
         ++index) {
      digest.add(variation[index]);
    }
    digest.add(variation[variation.size() - 1]);
  }
  for (const auto& [target, share] : spreads_) {
    digest.add(target.name, share, samples_, seed_);
  }
  for (const std::filesystem::path& library : firmware_files()) {
    add_contents(library, digest);
  }
  return digest.value();
}

}  // namespace pwmstage

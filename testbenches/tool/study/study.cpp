#include "tool/study/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <cmath>
#include <fstream>
#include <iterator>

#include "pwmstage/bench/scenario/firmware_file.hpp"
#include "pwmstage/bench/scenario/gate_keys.hpp"
#include "pwmstage/bench/scenario/reader.hpp"
#include "pwmstage/bench/scenario/resolve.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/text.hpp"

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

  void add_all(std::istream& stream) {
    std::vector<char> piece(std::size_t{1} << 16U);
    while (stream.read(piece.data(), static_cast<std::streamsize>(piece.size())).gcount() > 0) {
      crc_.process_bytes(piece.data(), static_cast<std::size_t>(stream.gcount()));
    }
    add("");
  }
  [[nodiscard]] std::uint64_t value() const { return crc_.checksum(); }

 private:
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693, UINT64_MAX, UINT64_MAX, true, true> crc_;
};

void add_keys(const Values& values, const PartName& part, Digest& digest) {
  for (const KeyInfo& key : all_keys()) {
    if (const Entry* entry = values.find(key.key)) {
      digest.add(part.spell(key.name), entry->number);
      if (key.key > Key::gates_file && key.key < Key::gates_repeat) {  // The names of signals
        digest.add(entry->text);
      }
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
  for (const Limit& limit : settings.limits) {
    digest.add(limit.figure->path, limit.min.value_or(-HUGE_VAL), limit.max.value_or(HUGE_VAL));
    if (limit.about || limit.within || limit.over) {
      digest.add(limit.about.value_or(HUGE_VAL), limit.within.value_or(HUGE_VAL),
                 limit.is_within_a_share, limit.over ? static_cast<int>(*limit.over) : -1);
    }
  }
  for (const Topic topic : settings.denied) {
    digest.add(name_of(topic));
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
    digest.add_all(contents);
  }
}

}  // namespace

Study::Study(const StudyOptions& options, const Target* searched)
    : seed_(options.seed), jobs_(options.jobs) {
  Diagnostics diagnostics;
  base_ = load_settings(options.scenario, options.loading, diagnostics);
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
  const bool is_a_corner = point >= size_;
  const std::uint64_t corner = point - size_;
  std::vector<std::string> values =
      grid_values(is_a_corner ? corner >> spreads_.size() : point / samples_);
  for (const auto& [target, share] : spreads_) {
    const std::size_t place = values.size() - variations_.size();
    const double side = !is_a_corner                 ? draw(seed_, point % samples_, place)
                        : (corner >> place) % 2 == 0 ? -1
                                                     : 1;
    values.push_back(fmt::format("{}", base_.value_of(target) * (1 + share * side)));
  }
  return values;
}

std::uint64_t Study::size_with_corners() const {
  if (spreads_.size() > limits::spreads_with_corners) {
    throw InputError(fmt::format("every corner of the spreads is tried, so the limit is {} of them",
                                 limits::spreads_with_corners));
  }
  return size_ + (spreads_.empty() ? 0 : size_ / samples_ << spreads_.size());
}

std::string Study::describe(const std::vector<std::string>& values) const {
  std::vector<std::string> parts;
  for (std::size_t index = 0; index < keys_.size(); ++index) {
    const Domain& domain = keys_[index].domain;
    parts.push_back(fmt::format("{} = {}", keys_[index].name,
                                domain.kind == Domain::Kind::number
                                    ? brief(parse_quantity(values[index], Unit::ratio), domain.unit)
                                    : values[index]));
  }
  return parts.empty() ? "the scenario's own point" : joined(parts, ", ");
}

Scenario Study::scenario_with(const std::vector<std::string>& values) const {
  Settings settings = base_;
  for (std::size_t index = 0; index < keys_.size(); ++index) {
    const char* option = index < variations_.size() ? "--vary" : "--spread";
    try {
      // A bare temperature above 200 would be taken as kelvins.
      const bool is_celsius = keys_[index].domain.unit == Unit::celsius;
      Assignment assignment =
          Assignment::parse(keys_[index], values[index] + (is_celsius ? " C" : ""), option);
      assignment.entry.is_from_an_option = true;
      assignment.entry.is_bare = index < variations_.size() && variations_[index].is_bare();
      settings.override_with(assignment);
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

Findings Study::common_warnings() const {
  Findings all = warnings_;
  const Scenario typical = typical_scenario();
  all.insert(all.end(), typical.warnings.begin(), typical.warnings.end());
  return all;
}

void Study::require_an_effect() const {
  // A word or a count may switch another key's effect on at other points.
  if (std::any_of(keys_.begin(), keys_.end(), [](const Target& key) {
        return key.domain.kind != Domain::Kind::number || key.key == Key::bridge_legs ||
               key.key == Key::driver_inputs;
      })) {
    return;
  }
  const Scenario typical = typical_scenario();
  for (const Finding& warning : typical.warnings) {
    const auto is_it = [&](const Target& key) { return key.identity() == folded(warning.key); };
    if (warning.topic == Topic::unused_key && typical.has_a_rating_or_limit() &&
        std::any_of(keys_.begin(), keys_.end(), is_it)) {
      throw InputError(warning.text + ", so its points would be all alike");
    }
  }
}

std::vector<std::filesystem::path> Study::firmware_files() const {
  std::vector<std::filesystem::path> files;
  for (const std::string& typed : firmware_named(base_, variations_)) {
    files.push_back(locate_firmware(base_, typed).path);
  }
  return files;
}

std::vector<std::filesystem::path> Study::named_files() const {
  std::vector<std::filesystem::path> files = firmware_files();
  for (std::filesystem::path& file : gate_files(base_)) {
    files.push_back(std::move(file));
  }
  for (const Variation& variation : variations_) {
    for (std::uint64_t index = 0;
         variation.target().key == Key::gates_file && index < variation.size(); ++index) {
      Entry entry = Assignment::parse(variation.target(), variation[index], "--vary").entry;
      entry.is_from_an_option = true;
      files.push_back(locate_gate_file(base_, entry));
    }
  }
  return files;
}

std::vector<std::filesystem::path> Study::input_files() const {
  std::vector<std::filesystem::path> files = named_files();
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
  for (const std::filesystem::path& file : named_files()) {
    add_contents(file, digest);
  }
  return digest.value();
}

}  // namespace pwmstage

#include "pwmstage/bench/edges/gate_file.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <map>
#include <tuple>

#include "pwmstage/bench/edges/pin_recorder.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {

std::string plain_name_of(std::size_t pin) {
  return std::string(1, static_cast<char>('a' + pin / 2)) + (pin % 2 == 0 ? "_high" : "_low");
}

GateFile read_gate_file(std::istream& stream, const PinNames& names) {
  std::string start(512, '\0');
  stream.read(start.data(), static_cast<std::streamsize>(start.size()));
  start.resize(static_cast<std::size_t>(stream.gcount()));
  stream.clear();
  stream.seekg(0);
  if (starts_with(start, "\x1F\x8B") || starts_with(start, "PK\x03\x04") ||
      starts_with(start, std::string(2, '\0'))) {
    throw InputError("this is packed or binary: unpack it, or export it as VCD or CSV");
  }
  // Some tools write a line of their own ahead of a VCD's first keyword.
  for (const char* keyword : {"$date", "$version", "$comment", "$timescale", "$scope", "$var"}) {
    if (start.find(keyword) != std::string::npos) {
      return read_vcd(stream, names);
    }
  }
  return read_analyser_csv(stream, names);
}

std::shared_ptr<const GateFile> load_gate_file(const std::filesystem::path& path,
                                               const PinNames& names) {
  namespace fs = std::filesystem;
  static std::map<std::tuple<fs::path, fs::file_time_type, PinNames>,
                  std::shared_ptr<const GateFile>>
      loaded;
  std::error_code error;
  if (!fs::is_regular_file(path, error)) {
    throw InputError(fmt::format("there is no file {}", printable(path.string())));
  }
  const std::tuple identity(fs::absolute(path, error), fs::last_write_time(path, error), names);
  if (const auto found = loaded.find(identity); found != loaded.end()) {
    return found->second;
  }
  std::ifstream stream(path, std::ios::binary);
  if (!stream) {
    throw InputError(
        fmt::format("cannot read {}: {}", printable(path.string()), std::strerror(errno)));
  }
  if (constexpr std::size_t most_kept = 64; loaded.size() == most_kept) {
    loaded.clear();
  }
  try {
    auto file = std::make_shared<const GateFile>(read_gate_file(stream, names));
    return loaded[identity] = std::move(file);
  } catch (const UnknownPins&) {
    throw;
  } catch (const InputError& fault) {
    throw InputError(fmt::format("{}: {}", printable(path.string()), fault.what()));
  }
}

}  // namespace pwmstage

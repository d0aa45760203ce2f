#include "tool/output/report.hpp"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <nlohmann/json.hpp>
#include <vector>

#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/resources.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "tool/output/report_impedance.hpp"
#include "tool/output/report_inputs.hpp"
#include "tool/output/summary.hpp"

namespace pwmstage {
namespace {

using Scratch = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/// A file with no name, which cannot be left behind.
Scratch scratch_file(std::string_view content = {}) {
  Scratch file(std::tmpfile(), std::fclose);
  if (!file ||
      (!content.empty() &&
       std::fwrite(content.data(), 1, content.size(), file.get()) != content.size()) ||
      std::fseek(file.get(), 0, SEEK_SET) != 0) {
    throw std::runtime_error(
        fmt::format("cannot write a temporary file: {}", std::strerror(errno)));
  }
  return file;
}

/// Runs a program with no shell, and says whether it succeeded.
bool succeeds(std::vector<std::string> command, std::FILE* input, std::FILE* output) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& word : command) {
    arguments.push_back(word.data());
  }
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
  pid_t process = 0;
  const int error =
      posix_spawnp(&process, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  return error == 0 && waitpid(process, &status, 0) == process && status == 0;
}

/// The first python3 on the path need not be the one that sees Debian's packages.
std::string find_python() {
  constexpr const char* probe =
      "import importlib.util as u, sys; sys.exit(not (u.find_spec('matplotlib') and "
      "u.find_spec('jinja2')))";
  const char* chosen = std::getenv("PWMSTAGE_PYTHON");
  const Scratch nothing = scratch_file();
  for (const char* python :
       chosen != nullptr ? std::vector{chosen} : std::vector{"/usr/bin/python3", "python3"}) {
    if (succeeds({python, "-c", probe}, nothing.get(), nothing.get())) {
      return python;
    }
  }
  throw std::runtime_error(
      "--report needs Python with Matplotlib and Jinja2: install python3-matplotlib and "
      "python3-jinja2, or name an interpreter that has them in PWMSTAGE_PYTHON");
}

/// Of all the banks, and then of each: its strongest lines, as peak amplitudes.
Json spectra(const Result& result) {
  constexpr std::size_t most_lines = 1500;
  Json all = Json::array();
  for (const Spectrum& spectrum : result.spectra) {
    std::vector<double> sorted(spectrum.squares.begin() + 1, spectrum.squares.end());
    std::sort(sorted.rbegin(), sorted.rend());
    const double least =
        std::max({1e-7 * sorted[0], sorted[std::min(most_lines, sorted.size() - 1)], 1e-20});
    Json lines = Json::array();
    for (std::size_t line = 1; line < spectrum.squares.size(); ++line) {
      if (spectrum.squares[line] >= least) {
        lines.push_back({static_cast<double>(line) * spectrum.spacing.value(),
                         std::sqrt(2 * spectrum.squares[line])});
      }
    }
    all.push_back({{"spacing", spectrum.spacing.value()},
                   {"highest", static_cast<double>(sorted.size()) * spectrum.spacing.value()},
                   {"rms_above", std::sqrt(std::max(spectrum.rest, 0.0))},
                   {"lines", lines}});
  }
  return all;
}

/// In hertz, or null if none runs.
Json slowest_carrier(const Result& result) {
  Time longest;
  for (const AxisResult& axis : result.axes) {
    longest = std::max(longest, axis.pwm.period());
  }
  return longest > Time() ? Json(1 / longest.value()) : Json();
}

/// In words, by each figure's path, since a life is not always a number.
Json lives(const Result& result) {
  Json words = Json::object();
  const auto add = [&](const std::string& path, const CapacitorStress& stress) {
    if (stress.estimated_life) {
      words[path + ".estimated_life"] =
          life_in_words(*stress.estimated_life, stress.life_is_in_range);
    }
  };
  add("stress", result.stress);
  for (std::size_t index = 0; result.names_its_banks() && index < result.bank_stress.size();
       ++index) {
    add(result.link.banks[index].part_name() + ".stress", result.bank_stress[index]);
  }
  return words;
}

}  // namespace

Output report_output(const std::filesystem::path& path, bool is_forced) {
  const std::string ending = lower_case(path.extension().string());
  if (ending == ".pdf" || ending == ".svg" || ending == ".jpg" || ending == ".jpeg") {
    throw InputError(fmt::format("--report writes .html or .png, not {}", ending));
  }
  return {path, ending == ".png" ? OutputKind::picture : OutputKind::page, is_forced};
}

Report::Report(const Output& output) : file_(output), python_(find_python()) {}

OutputFile& Report::draw_run(const Result& result, const TraceDigest& trace, Json inputs) {
  Json request{{"kind", "run"},
               {"name", printable(result.name)},
               {"result", to_json(result)},
               {"reason", verdict_reason(result)},
               {"can_be_explained", result.can_be_explained()},
               {"has_a_motor", result.has_a_motor()},
               {"lives", lives(result)},
               {"pwm_frequency", slowest_carrier(result)},
               {"has_initial_voltage", result.link.initial_voltage && !result.is_steady_state},
               {"impedance", impedance_curves(result)},
               {"spectra", spectra(result)},
               {"inputs", std::move(inputs)},
               {"trace", trace.to_json()}};
  return draw(request, figures_for(result));
}

OutputFile& Report::draw_sweep(const SweepSummary& summary, const std::filesystem::path& csv,
                               const Study& study) {
  const Scenario typical = study.typical_scenario();
  return draw_study("sweep", to_json(summary, csv, study.common_warnings()), study,
                    figures_for(typical.link, typical.axis_names()));
}

OutputFile& Report::draw_sizing(const Sizing& sizing, const Study& study) {
  return draw_study(
      "size",
      {{"sizing", to_json(sizing, study, true)}, {"unit", symbol_of(sizing.target.domain.unit)}},
      study);
}

OutputFile& Report::draw_choice(const Choosing& choosing, const Study& study, const BankSlot& slot,
                                const PartsList& list, const std::filesystem::path& file,
                                std::string_view text) {
  // A list's other columns may hold what its owner does not want to hand on with the page.
  Json findings{{"choosing", to_json(choosing, study, slot, list)},
                {"parts_file", describe_file(file, text)}};
  findings["choosing"]["unused_columns"] = list.unused_headings.size();
  if (!findings["parts_file"]["text"].is_null()) {
    findings["parts_file"]["text"] = list.used_text;
  }
  return draw_study("choose", std::move(findings), study);
}

OutputFile& Report::draw_study(std::string_view kind, Json findings, const Study& study,
                               const std::vector<const Figure*>& figures) {
  const Settings& settings = study.base();
  const Entry* name = settings.values.find(Key::name);
  findings["kind"] = kind;
  findings["name"] = printable(name != nullptr ? name->text : settings.file.stem().string());
  findings["keys"] = describe_keys(study);
  findings["inputs"] = describe_inputs(settings, study.firmware_files());
  return draw(findings, figures);
}

OutputFile& Report::draw(Json& request, const std::vector<const Figure*>& figures) {
  for (const char* part :
       {"inputs", "parts_file", "choosing", "sizing", "warnings", "reason", "result", "worst"}) {
    if (request.contains(part)) {
      hide_folders(request[part]);
    }
  }
  request["as_picture"] = lower_case(file_.path().extension().string()) == ".png";
  for (const Figure* figure : figures) {
    request["units"][figure->path] = symbol_of(figure->unit);
  }
  const Scratch input = scratch_file(json_line(request));
  const Scratch output = scratch_file();
  if (!succeeds({python_, "-B", (shipped_scripts_folder() / "report").string()}, input.get(),
                output.get())) {
    throw std::runtime_error(
        fmt::format("the report script could not draw {}", file_.path().string()));
  }
  std::rewind(output.get());
  std::vector<char> chunk(std::size_t{1} << 16U);
  while (const std::size_t size = std::fread(chunk.data(), 1, chunk.size(), output.get())) {
    file_.stream().write(chunk.data(), static_cast<std::streamsize>(size));
  }
  file_.close();
  return file_;
}

}  // namespace pwmstage

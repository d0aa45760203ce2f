#include "tool/cli/single_run.hpp"

#include <nlohmann/json.hpp>
#include <optional>

#include "pwmstage/bench/checks/verdict.hpp"
#include "pwmstage/bench/scenario/gate_keys.hpp"
#include "pwmstage/bench/scenario/image_setup.hpp"
#include "pwmstage/bench/scenario/resolve.hpp"
#include "pwmstage/bench/steady/prepare.hpp"
#include "pwmstage/bench/support/progress.hpp"
#include "pwmstage/bench/tracing/trace_columns.hpp"
#include "pwmstage/bench/tracing/tracer.hpp"
#include "tool/output/report.hpp"
#include "tool/output/report_inputs.hpp"
#include "tool/output/trace_files.hpp"
#include "tool/study/explain.hpp"

namespace pwmstage {
namespace {

std::vector<std::filesystem::path> firmware_of(const Scenario& scenario) {
  return scenario.firmware ? std::vector{scenario.firmware->path}
                           : std::vector<std::filesystem::path>();
}

/// Everything that a run's waveforms go to.
class WaveformOutputs : public WaveformSink {
 public:
  WaveformOutputs(const Start& start, const RunCommand& command)
      : tracer_(start, *this),
        files_(command.vcd_output(), command.csv_output(), tracer_.columns()) {
    files_.expect_span(tracer_.from(), tracer_.to());
    if (!command.report.empty()) {
      report_.emplace(report_output(command.report, command.force));

      digest_.emplace(tracer_.columns()).expect_span(tracer_.from(), tracer_.to(), start.period(0));
    }
  }

  Tracer& tracer() { return tracer_; }

  void write(Picoseconds time, const std::vector<double>& values) override {
    files_.write(time, values);
    if (digest_) {
      digest_->write(time, values);
    }
  }

  std::vector<OutputFile*> close(const Result& result, const Settings& settings,
                                 const Scenario& scenario) {
    std::vector<OutputFile*> files = files_.close();
    if (report_) {
      files.push_back(
          &report_->draw_run(result, *digest_, describe_inputs(settings, firmware_of(scenario))));
    }
    return files;
  }

 private:
  Tracer tracer_;
  TraceFiles files_;
  std::optional<Report> report_;
  std::optional<TraceDigest> digest_;
};

/// Only the simulation knows how far it has come. The work before and after it shows the time
/// spent.
class RunProgress {
 public:
  explicit RunProgress(bool is_wanted) : is_wanted_(is_wanted) {}

  void wait_for(const char* task) {
    clear();
    if (is_wanted_) {
      waiting_.emplace(task);
    }
  }
  void update(double share) {
    if (share >= 1) {
      wait_for("Checking");
    } else if (is_wanted_) {
      waiting_.reset();
      (simulating_ ? *simulating_ : simulating_.emplace("Simulating")).update(share);
    }
  }
  void clear() {
    waiting_.reset();
    simulating_.reset();
  }

 private:
  bool is_wanted_;
  std::optional<Heartbeat> waiting_;
  std::optional<Progress> simulating_;
};

void run_loaded(const Settings& settings, const Scenario& scenario, const RunCommand& command,
                bool shows_progress, const std::function<void(const Result&)>& deliver) {
  for (const auto& inputs : {firmware_of(scenario), gate_files(settings)}) {
    require_distinct({command.vcd, command.csv, command.report, command.junit}, inputs);
  }
  RunProgress progress(shows_progress);
  progress.wait_for(scenario.duration ? "Preparing" : "Solving for the steady state");
  const Start start = prepare(scenario);
  progress.clear();
  std::optional<WaveformOutputs> waveforms;
  RunOptions options;
  options.uses_the_kernel = true;
  options.timer = command.timer;
  if (command.wants_waveforms()) {
    options.trace = &waveforms.emplace(start, command).tracer();
  }
  options.on_progress = [&progress](double share) { progress.update(share); };
  Result result = evaluate(start, options);
  if (command.explain) {
    if (const auto& resonance = result.explanation.emplace(explain(scenario, result)).resonance) {
      result.warnings.push_back({Topic::resonance, *resonance});
      settle_findings(scenario, result);
    }
  }
  progress.clear();
  const std::vector<OutputFile*> files =
      waveforms ? waveforms->close(result, settings, scenario) : std::vector<OutputFile*>();
  deliver(result);
  for (OutputFile* output : files) {
    output->commit();
  }
}

}  // namespace

void run_scenario(const std::string& file, const RunCommand& command, bool shows_progress,
                  const std::function<void(const Result&)>& deliver) {
  Diagnostics diagnostics;
  const Settings settings = load_settings(file, command.loading, diagnostics);
  Scenario scenario = resolve(settings, std::move(diagnostics));
  scenario.wants_spectra = !command.report.empty();
  try {
    run_loaded(settings, scenario, command, shows_progress, deliver);
  } catch (const SolverError&) {  // There is no result to carry them, and one may be the cause.
    tell_warnings(scenario.warnings);
    throw;
  }
}

}  // namespace pwmstage

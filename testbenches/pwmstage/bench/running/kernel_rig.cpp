// The rig that `run` uses: SystemC modules on a DcLink.

#include <exception>
#include <systemc>

#include "pwmstage/bench/running/rig.hpp"
#include "pwmstage/power/dc_link.hpp"
#include "pwmstage/power/h_bridge.hpp"

namespace pwmstage {
namespace {

/// The kernel turns an exception from a process into a report, which loses its type. It is kept
/// here from within the kernel's own catch block.
std::exception_ptr process_failure;

void keep_failures(const sc_core::sc_report& report, const sc_core::sc_actions& actions) {
  if (report.get_severity() >= sc_core::SC_ERROR) {
    process_failure = std::current_exception();
  }
  sc_core::sc_report_handler::default_handler(report, actions);
}

void run_kernel_for(Instant span) {
  try {
    sc_core::sc_start(sc_core::sc_time::from_value(span));
  } catch (const sc_core::sc_report&) {
    if (process_failure) {
      std::rethrow_exception(process_failure);
    }
    throw;
  }
}

/// The link with its loads, and the axes that drive them.
class Bench final : public sc_core::sc_module, public Rig {
 public:
  Bench(const sc_core::sc_module_name& name, const Start& start, const RigOptions& options)
      : sc_module(name), link_("link", start.network) {
    for (const auto& source : start.sources) {
      axes_.push_back(
          source->elaborate({start.scenario, axes_.size(), options.is_traced, options.is_quiet},
                            link_, options.timer));
    }
    if (start.scenario.image) {
      processor_ = host_the_image(start.scenario, axes_, options.is_traced, options.is_quiet);
    }
  }

  Gates& gates(std::size_t axis) override { return *axes_[axis]; }
  Processor* processor() override { return processor_.get(); }
  const Network& network() override { return link_.network(); }

  void run_until(Instant end) override {
    if (const Instant now = sc_core::sc_time_stamp().value(); end > now) {
      run_kernel_for(end - now);
    }
  }
  void set_board(const Board& board) override { link_.set_board(board); }
  void attach(NetworkProbe& probe) override { link_.attach(probe); }
  void detach(NetworkProbe& probe) override { link_.detach(probe); }

 private:
  DcLink link_;
  std::vector<std::unique_ptr<Gates>> axes_;
  std::unique_ptr<Processor> processor_;
};

}  // namespace

std::unique_ptr<Rig> make_kernel_rig(const Start& start, const RigOptions& options) {
  sc_core::sc_set_time_resolution(1, sc_core::SC_FS);
  sc_core::sc_report_handler::set_handler(keep_failures);
  // The result says this itself.
  sc_core::sc_report_handler::set_actions(HBridge::shoot_through_report, sc_core::SC_DO_NOTHING);
  return std::make_unique<Bench>("pwmstage", start, options);
}

}  // namespace pwmstage

#pragma once

#include <string>
#include <systemc>
#include <vector>

namespace pwmstage::test {

/// Collects the warnings of one message type while it lives. Any other still fails a kernel test.
class ExpectedWarnings {
 public:
  explicit ExpectedWarnings(const char* type) : type_(type) {
    collector = this;
    sc_core::sc_report_handler::set_handler(handle);
  }
  ExpectedWarnings(const ExpectedWarnings&) = delete;
  ExpectedWarnings& operator=(const ExpectedWarnings&) = delete;
  ~ExpectedWarnings() {
    using Handler = sc_core::sc_report_handler;
    Handler::set_handler(Handler::default_handler);
    collector = nullptr;
    if (Handler::get_count(sc_core::SC_WARNING) == static_cast<int>(messages_.size())) {
      Handler::initialize();  // Clears the counts
    }
  }

  [[nodiscard]] const std::vector<std::string>& messages() const { return messages_; }

 private:
  static void handle(const sc_core::sc_report& report, const sc_core::sc_actions& actions) {
    if (report.get_severity() == sc_core::SC_WARNING && collector->type_ == report.get_msg_type()) {
      collector->messages_.emplace_back(report.get_msg());
    } else {
      sc_core::sc_report_handler::default_handler(report, actions);
    }
  }

  static inline ExpectedWarnings* collector = nullptr;
  std::string type_;
  std::vector<std::string> messages_;
};

}  // namespace pwmstage::test

#include "pwmstage/bench/edges/edge_log.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <stdexcept>

namespace pwmstage {
namespace {

constexpr std::size_t page_words = 4096;
constexpr std::size_t word_bytes = sizeof(std::uint64_t);
constexpr unsigned pin_bits = 2 * pin_count;
constexpr std::uint64_t pin_mask = (1U << pin_count) - 1;
constexpr Instant longest_gap = UINT64_MAX >> pin_bits;

[[noreturn]] void fail_to_keep_edges() {
  throw std::runtime_error(
      fmt::format("cannot keep the gates' edges in a temporary file: {}", std::strerror(errno)));
}

}  // namespace

void EdgeLog::add(const Edge& edge) {
  while (edge.at - last_.at > longest_gap) {
    add({last_.at + longest_gap, last_.pins});
  }
  if (latest_.size() == page_words) {
    if (!file_) {
      file_.reset(std::tmpfile());
    }
    if (!file_ || std::fwrite(latest_.data(), word_bytes, page_words, file_.get()) != page_words ||
        std::fflush(file_.get()) != 0) {
      fail_to_keep_edges();
    }
    filed_ += page_words;
    latest_.clear();
  }
  latest_.push_back((edge.at - last_.at) << pin_bits |
                    std::uint64_t{edge.pins.driven} << pin_count | edge.pins.levels);
  last_ = edge;
}

std::optional<Edge> EdgeLog::Reader::next() {
  if (place_ == log_->filed_ + log_->latest_.size()) {
    return std::nullopt;
  }
  if (place_ < log_->filed_ && place_ % page_words == 0) {
    constexpr auto page_bytes = static_cast<ssize_t>(page_words * word_bytes);
    page_.resize(page_words);
    // Workers share the file, and this leaves its position alone.
    if (pread(fileno(log_->file_.get()), page_.data(), page_bytes,
              static_cast<off_t>(place_ * word_bytes)) != page_bytes) {
      fail_to_keep_edges();
    }
  }
  const std::uint64_t word = (place_ < log_->filed_ ? page_ : log_->latest_)[place_ % page_words];
  ++place_;
  time_ += word >> pin_bits;
  return Edge{time_,
              {static_cast<std::uint8_t>(word & pin_mask),
               static_cast<std::uint8_t>(word >> pin_count & pin_mask)}};
}

}  // namespace pwmstage

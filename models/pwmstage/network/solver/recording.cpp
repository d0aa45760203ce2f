#include "pwmstage/network/solver/recording.hpp"

#include <utility>

namespace pwmstage::network {

Recording::Reader::Reader(const Recording& recording)
    : rest_(recording.recorder_), piece_(recording.kept_) {}

bool Recording::Reader::read_on() {
  if (!rest_) {
    return false;
  }
  piece_ = std::make_shared<SwitchingCycle>(rest_());
  place_ = 0;
  return !piece_->empty();
}

Recording::Recording(SwitchingCycle whole)
    : kept_(std::make_shared<SwitchingCycle>(std::move(whole))) {
  count(*kept_);
}

Recording::Recording(Recorder recorder) {
  constexpr std::size_t most_kept = 130'000;  // Two megabytes
  Recorder first_reading = recorder;
  SwitchingCycle whole;
  for (SwitchingCycle piece = first_reading(); !piece.empty(); piece = first_reading()) {
    count(piece);
    if (size_ <= most_kept) {
      whole.insert(whole.end(), piece.begin(), piece.end());
    }
  }
  if (size_ > most_kept) {
    whole = SwitchingCycle();
    recorder_ = std::move(recorder);
  }
  kept_ = std::make_shared<SwitchingCycle>(std::move(whole));
}

void Recording::count(const SwitchingCycle& piece) {
  size_ += piece.size();
  for (const auto& [legs, duration] : piece) {
    seconds_ += duration.value();
    last_legs_ = legs;
  }
}

}  // namespace pwmstage::network

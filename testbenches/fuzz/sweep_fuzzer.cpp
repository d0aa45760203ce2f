// Any bytes are either refused as bad input, or read as a sweep whose rows read back the same.

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <string>

#include "pwmstage/bench/support/errors.hpp"
#include "tool/study/stored_sweep.hpp"

namespace {

/// The text as a sweep would have written it.
std::string rewritten(const std::string& text) {
  static const int file = memfd_create("sweep", 0);
  if (ftruncate(file, 0) != 0 ||
      pwrite(file, text.data(), text.size(), 0) != static_cast<ssize_t>(text.size())) {
    std::abort();
  }
  pwmstage::StoredSweep stored(file, "sweep.csv");
  std::string plain = stored.header().empty() ? "" : stored.header() + '\n';
  while (stored.next()) {
    plain += stored.row() + '\n';
  }
  return plain;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string plain;
  try {
    plain = rewritten({reinterpret_cast<const char*>(data), size});
  } catch (const pwmstage::InputError& error) {
    if (*error.what() == '\0') {
      std::abort();
    }
  }
  if (rewritten(plain) != plain) {
    std::abort();
  }
  return 0;
}

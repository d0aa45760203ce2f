#pragma once

#include <chrono>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

namespace pwmstage {

using Picoseconds = std::chrono::duration<std::int64_t, std::pico>;

struct WaveformColumn {
  enum class Kind { bit, count, real };  ///< A count has 16 bits.

  std::string scope;  ///< Nested with dots. Columns of one scope stand together.
  std::string name;
  Kind kind = Kind::real;
};

/// Takes waveforms a row at a time: a value for each column, at rising times.
class WaveformSink {
 public:
  virtual ~WaveformSink() = default;
  virtual void write(Picoseconds time, const std::vector<double>& values) = 0;
};

/// Streams a value change dump. Counts and reals are repeated before they move, so that a viewer
/// that joins points with lines shows what the rows do. A real that is repeated differs in its last
/// digit, or else GTKWave would drop it.
class VcdWriter : public WaveformSink {
 public:
  /// Characters that a VCD name cannot hold become underscores.
  VcdWriter(std::ostream& out, const std::vector<WaveformColumn>& columns);

  void write(Picoseconds time, const std::vector<double>& values) override;
  /// Writes the last row, which is held back until the next shows what moves.
  void finish();

 private:
  struct Variable {
    std::string code;
    WaveformColumn::Kind kind;
    double held;  // In the row before
    double written;
  };

  static char* put_value(char* at, WaveformColumn::Kind kind, double value);
  void write_held(const std::vector<double>* next);

  std::ostream& out_;
  std::vector<Variable> variables_;
  Picoseconds held_time_{};
  std::vector<double> held_;
  bool is_first_ = true;
  std::vector<char> line_;
};

/// Streams a table with a header row, and the time in seconds first.
class CsvWriter : public WaveformSink {
 public:
  CsvWriter(std::ostream& out, const std::vector<WaveformColumn>& columns);

  void write(Picoseconds time, const std::vector<double>& values) override;

 private:
  std::ostream& out_;
  std::size_t columns_;
  std::vector<char> line_;
};

}  // namespace pwmstage

// Writes the same rows with VcdWriter and with sc_trace, and prints the seconds that a row takes
// each. Usage: vcd_speed FILE_STEM

#include <array>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <functional>
#include <iostream>
#include <systemc>
#include <vector>

#include "pwmstage/probes/waveform_writers.hpp"

namespace {

using pwmstage::WaveformColumn;

constexpr std::size_t gates = 4;
constexpr std::size_t reals = 5;
constexpr std::size_t row_count = 200'000;
constexpr std::int64_t picoseconds_a_row = 1'000'000;

std::vector<std::vector<double>> make_rows() {
  std::vector<std::vector<double>> rows(row_count);
  for (std::size_t row = 0; row < row_count; ++row) {
    for (std::size_t gate = 0; gate < gates; ++gate) {
      rows[row].push_back(static_cast<double>((row + 5 * gate) / 20 % 2));
    }
    for (std::size_t real = 1; real <= reals; ++real) {
      rows[row].push_back(10 * std::sin(static_cast<double>(row * real)));
    }
  }
  return rows;
}

double seconds_a_row(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() /
         row_count;
}

void write_ours(const std::string& stem, const std::vector<std::vector<double>>& rows) {
  std::vector<WaveformColumn> columns;
  for (std::size_t column = 0; column < gates + reals; ++column) {
    columns.push_back({"top", "wave" + std::to_string(column),
                       column < gates ? WaveformColumn::Kind::bit : WaveformColumn::Kind::real});
  }
  std::ofstream file(stem + "-ours.vcd");
  pwmstage::VcdWriter writer(file, columns);
  pwmstage::Picoseconds time{};
  for (const auto& row : rows) {
    writer.write(time += pwmstage::Picoseconds(picoseconds_a_row), row);
  }
  writer.finish();
}

void write_with_sc_trace(const std::string& stem, const std::vector<std::vector<double>>& rows) {
  std::array<bool, gates> bits{};
  std::array<double, reals> values{};
  sc_core::sc_trace_file* file = sc_core::sc_create_vcd_trace_file(stem.c_str());
  for (std::size_t column = 0; column < gates + reals; ++column) {
    const std::string name = "wave" + std::to_string(column);
    column < gates ? sc_trace(file, bits.at(column), name)
                   : sc_trace(file, values.at(column - gates), name);
  }
  for (const auto& row : rows) {
    std::copy(row.begin(), row.begin() + gates, bits.begin());
    std::copy(row.begin() + gates, row.end(), values.begin());
    sc_core::sc_start(double{picoseconds_a_row}, sc_core::SC_PS);
  }
  sc_core::sc_close_vcd_trace_file(file);
}

}  // namespace

int sc_main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: vcd_speed FILE_STEM\n";
    return EXIT_FAILURE;
  }
  const auto rows = make_rows();
  const double ours = seconds_a_row([&] { write_ours(argv[1], rows); });
  const double peer = seconds_a_row([&] { write_with_sc_trace(argv[1], rows); });
  std::cout << "ours " << ours << "\nsc_trace " << peer << '\n';
  return EXIT_SUCCESS;
}

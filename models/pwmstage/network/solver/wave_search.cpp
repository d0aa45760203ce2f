#include "pwmstage/network/solver/wave_search.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/core/solver_error.hpp"

namespace pwmstage::network {
namespace {

/// `side` times a wave's rise, and bounds on it.
class Bounds {
 public:
  struct Share {
    double value;
    double envelope;
  };
  struct Point {
    double place;
    double slow;
    boost::container::small_vector<Share, 8> modes;

    [[nodiscard]] double value() const {
      double sum = slow;
      for (const Share& mode : modes) {
        sum += mode.value;
      }
      return sum;
    }
  };
  struct Ceiling {
    double value;
    bool is_polynomial;  ///< Every mode is slow over the stretch, or has died away.
  };

  Bounds(const Wave& wave, double side, double negligible)
      : wave_(wave), side_(side), negligible_(negligible) {
    for (std::size_t power = 2; power < wave.slow.size; ++power) {
      bend_ += static_cast<double>(power * (power - 1)) * std::abs(wave.slow.terms[power]);
    }
  }

  [[nodiscard]] Point point(double place) const {
    Point point{place, side_ * wave_.slow.at(place), {}};
    for (std::size_t index = 0; index < wave_.amplitudes.size(); ++index) {
      const FastModes::Mode& mode = (*wave_.modes)[index];
      const Complex growth = place == 0   ? 1
                             : place == 1 ? mode.growth
                                          : growth_of(mode.pace * place);
      const Complex share = product_of(wave_.amplitudes[index], growth);
      point.modes.push_back({side_ * share.real(), size_of(share)});
    }
    return point;
  }

  [[nodiscard]] Ceiling ceiling(const Point& from, const Point& to) const {
    const double width = to.place - from.place;
    double first = from.slow;
    double last = to.slow;
    double bulge = bend_ * width * width / 8;  // The most that a curve strays from its chord
    bool is_polynomial = true;
    for (std::size_t index = 0; index < from.modes.size(); ++index) {
      const FastModes::Mode& mode = (*wave_.modes)[index];
      const double turn = mode.speed * width;
      const Share& start = from.modes[index];
      const Share& end = to.modes[index];
      is_polynomial &= turn <= 1 || start.envelope <= negligible_;
      const bool rings = mode.pace.imag() != 0;
      if (constexpr double smooth = 2.5; turn < smooth && (rings || start.value < 0)) {
        first += start.value;
        last += end.value;
        bulge += start.envelope * turn * turn / 8;
      } else if (rings || start.value > 0) {  // A decay lies below its chord.
        first += start.envelope;
        last += end.envelope;
      } else {
        bulge += end.value;
      }
    }
    return {std::max(first, last) + bulge, is_polynomial};
  }

  [[nodiscard]] Polynomial piece(const Point& from, const Point& to) const {
    const Polynomial piece = wave_.piece(from.place, to.place - from.place);
    return side_ > 0 ? piece : -piece;
  }

 private:
  const Wave& wave_;
  double side_;
  double negligible_;
  double bend_ = 0;
};

using Point = Bounds::Point;

double swing_of(const Wave& wave) {
  double swing = 0;
  for (std::size_t power = 1; power < wave.slow.size; ++power) {
    swing += std::abs(wave.slow.terms[power]);
  }
  for (const Complex amplitude : wave.amplitudes) {
    swing += std::abs(amplitude.real()) + std::abs(amplitude.imag());
  }
  return swing;
}

class PeakSearch {
 public:
  PeakSearch(const Wave& wave, double side, double record)
      : resolution_(1e-11 * swing_of(wave) + 1e-15 * std::abs(wave.start)),
        bounds_(wave, side, resolution_ / 8),
        record_(record) {
    const Point start = bounds_.point(0);
    const Point end = bounds_.point(1);
    take(0, 0);
    take(end.value(), 1);
    search(start, end, bounds_.ceiling(start, end));
  }

  [[nodiscard]] const std::optional<Peak>& result() const { return peak_; }

 private:
  void take(double rise, double place) {
    if (rise > record_) {
      record_ = rise;
      peak_ = {rise, place};
    }
  }

  // It recurses, but each level is half as wide.
  void search(const Point& from, const Point& to, Bounds::Ceiling ceiling) {
    if (!(ceiling.value > record_ + resolution_)) {
      return;
    }
    if (ceiling.is_polynomial) {
      const Polynomial piece = bounds_.piece(from, to);
      for (const double place : piece.turning_points()) {
        take(piece.at(place), from.place + place * (to.place - from.place));
      }
      return;
    }
    if (constexpr int most_halvings = 20'000; ++halvings_ > most_halvings) {
      take(ceiling.value, from.place);
      return;
    }
    const Point middle = bounds_.point((from.place + to.place) / 2);
    take(middle.value(), middle.place);
    const Bounds::Ceiling early = bounds_.ceiling(from, middle);
    const Bounds::Ceiling late = bounds_.ceiling(middle, to);
    if (early.value >= late.value) {
      search(from, middle, early);
      search(middle, to, late);
    } else {
      search(middle, to, late);
      search(from, middle, early);
    }
  }

  double resolution_;
  Bounds bounds_;
  double record_;
  std::optional<Peak> peak_;
  int halvings_ = 0;
};

class CrossingSearch {
 public:
  CrossingSearch(const Bounds& bounds, double level, double until)
      : bounds_(bounds), level_(level), until_(until) {}

  // It recurses, but each level is half as wide.
  std::optional<double> search(const Point& from, const Point& to) {
    const Bounds::Ceiling ceiling = bounds_.ceiling(from, to);
    if (!(ceiling.value > level_) || from.place >= until_) {
      return std::nullopt;
    }
    const double width = to.place - from.place;
    if (ceiling.is_polynomial || width <= 1e-15 * from.place) {
      const auto place = (-bounds_.piece(from, to)).first_below(-level_);
      return place ? std::optional(from.place + *place * width) : std::nullopt;
    }
    if (constexpr long most_halvings = 20'000'000; ++halvings_ > most_halvings) {
      throw SolverError(
          "the circuit rings millions of times between two switchings: give the supply's leads or "
          "the capacitors some resistance");
    }
    const Point middle = bounds_.point(from.place + width / 2);
    const std::optional<double> early = search(from, middle);
    return early ? early : search(middle, to);
  }

 private:
  const Bounds& bounds_;
  double level_;
  double until_;
  long halvings_ = 0;
};

}  // namespace

std::optional<Peak> peak_above(const Wave& wave, double side, double record) {
  return 2 * swing_of(wave) > record ? PeakSearch(wave, side, record).result() : std::nullopt;
}

std::optional<double> first_above(const Wave& wave, double side, double level, double until,
                                  double negligible) {
  if (level < 0) {
    return 0;
  }
  const Bounds bounds(wave, side, negligible);
  const auto place = CrossingSearch(bounds, level, until).search(bounds.point(0), bounds.point(1));
  return place && *place <= until ? place : std::nullopt;
}

}  // namespace pwmstage::network

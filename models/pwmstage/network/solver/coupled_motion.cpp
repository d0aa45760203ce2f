#include "pwmstage/network/solver/coupled_motion.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/core/power_means.hpp"
#include "pwmstage/network/solver/block.hpp"

namespace pwmstage::network {

using solver::power_means;

[[gnu::noinline]] void CoupledMotion::begin(const Topology& topology, const Values& start,
                                            double span, const Forcing* forcing) {
  topology_ = &topology;
  const Coupling& coupling = *(coupling_ = topology.coupling.get());
  start_ = &start;
  forcing_ = forcing;
  span_ = span;
  rises_.resize(start.size());
  term_.resize(start.size());
  slopes_.resize(coupling.movers.size());
  port_.rises.resize(1);
  const std::vector<std::size_t>& link_places = coupling.link->places;
  link_start_.resize(link_places.size());
  for (std::size_t value = 0; value < link_places.size(); ++value) {
    link_start_[value] = start[link_places[value]];
  }
  double amperes = 0;
  for (const Coupling::Mover& mover : coupling.movers) {
    amperes += std::abs(mover.draw * start[mover.place]);
  }

  const double pace = coupling.fastest_axis_rate * span;
  port_.terms = SeriesLength::forced(pace, forcing != nullptr ? forcing->terms + 1 : 3);
  constexpr int most_turns = 8;
  for (int turn = 0; turn < most_turns; ++turn) {
    move_axes(turn == 0);
    move_link();
    // A wrong port current has moved the axes' own by about this.
    const double error = take_flux() * coupling.admittance * pace;
    if (constexpr double close_enough = 3e-10;
        error <= close_enough * (amperes + std::abs(flux_[1]) * coupling.admittance)) {
      break;
    }
    port_.terms = std::max(port_.terms, link_.terms() - 1);
  }
  sum_up();
}

void CoupledMotion::shorten(double share) {
  span_ *= share;
  const auto scale = [this, share](Series& series) {
    double factor = 1;
    for (std::size_t power = 1; power < port_.terms; ++power) {
      series[power] *= factor *= share;
    }
  };
  std::for_each(rises_.begin(), rises_.end(), scale);
  scale(port_.rises[0]);
  move_link();
  sum_up();
}

void CoupledMotion::move_axes(bool guesses) {
  const Coupling& coupling = *coupling_;
  const std::vector<Coupling::Mover>& movers = coupling.movers;
  const std::vector<std::size_t>& driven = topology_->driven;
  Series& source = port_.rises[0];
  const Values* term = start_;
  if (guesses) {
    flux_ = {};
  } else if (flux_[0] != 0) {
    term = &(term_ = *start_);
    for (const Coupling::Mover& mover : movers) {
      term_[mover.place] += mover.pull * flux_[0];
    }
  }
  for (std::size_t power = 0; power + 1 < port_.terms; ++power, term = &term_) {
    const SparseTable& slopes = power == 0 ? coupling.slopes : coupling.higher_slopes;
    double drawn = 0;
    for (std::size_t index = 0; index < movers.size(); ++index) {
      drawn += movers[index].draw * (slopes_[index] = slopes.dot(index, *term));
    }
    const double own_source = -coupling.inductance * drawn;
    const double current =
        (power == 0 ? (*start_)[coupling.place_of(Description::port_current)] : 0) +
        coupling.admittance * flux_[power];
    source[power] = own_source - coupling.resistance * current;
    const double step = span_ * power_means[power];
    if (guesses) {
      const double voltage =
          power == 0 ? (*start_)[coupling.place_of(Description::port_voltage)] : 0;
      flux_[power + 1] = (voltage - own_source) * step;
    }
    const double flux = flux_[power + 1];
    for (std::size_t index = 0; index < movers.size(); ++index) {
      const auto [place, pull, draw] = movers[index];
      const double own = rises_[place][power + 1] = (slopes_[index] + pull * own_source) * step;
      term_[place] = own + pull * flux;
    }
    const bool is_forced = forcing_ != nullptr && power + 1 < forcing_->terms;
    for (std::size_t index = 0; index < driven.size(); ++index) {
      rises_[driven[index]][power + 1] = term_[driven[index]] =
          is_forced ? forcing_->rises[index][power + 1] : 0;
    }
  }
  source[port_.terms - 1] = 0;
}

void CoupledMotion::move_link() {
  const Topology& link = *coupling_->link->topology;
  link_start_[link.driven[0]] = port_.rises[0][0];
  link_.begin(link, link_start_, span_, &port_);
}

double CoupledMotion::take_flux() {
  const LinkBlock& link = *coupling_->link;
  Wave port;
  link_.fill_rise(port, link.topology->shapes[link.port], coupling_->inductance);
  double moved = 0;
  for (std::size_t power = 0; power < port.slow.size; ++power) {
    moved += std::abs(port.slow.terms[power] - flux_[power]) * power_means[power];
    flux_[power] = port.slow.terms[power];
  }
  return moved;
}

void CoupledMotion::sum_up() {
  const Coupling& coupling = *coupling_;
  const LinkBlock& block = *coupling.link;
  const Topology& link = *block.topology;
  // A source that stands still is zero in all of these, and stays so.
  for (Values* each : {&changes_, &reach_, &shares_}) {
    each->resize(start_->size());
  }
  for (std::size_t value = 0; value < link_start_.size(); ++value) {
    changes_[block.places[value]] = link_.changes()[value];
    reach_[block.places[value]] = link.shapes.gross(value, link_.reach());
  }
  const std::size_t voltage = coupling.place_of(Description::port_voltage);
  changes_[voltage] = block.voltage.dot(0, changes_);
  reach_[voltage] =
      link.outputs.gains.gross(link.signals[Description::link_voltage].output, link_.reach());

  const std::size_t port = coupling.place_of(Description::port_current);
  const auto add_rise = [&, port_change = changes_[port], port_reach = reach_[port]](
                            std::size_t place, double share) {
    double change = share * port_change;
    double reach = std::abs(share) * port_reach;
    for (std::size_t power = 1; power < port_.terms; ++power) {
      change += rises_[place][power];
      reach += std::abs(rises_[place][power]);
    }
    changes_[place] = change;
    reach_[place] = reach;
    shares_[place] = share;
  };
  for (const Coupling::Mover& mover : coupling.movers) {
    add_rise(mover.place, mover.pull * coupling.inductance);
  }
  for (const std::size_t place : topology_->driven) {
    add_rise(place, 0);
  }
}

void CoupledMotion::fill_rise(Wave& wave, SparseTable::Row output, double sign) const {
  const LinkBlock& block = *coupling_->link;
  const Topology& link = *block.topology;
  gains_.assign(link.coordinates(), 0);
  const auto add_gains = [this](const double* gains, double weight) {
    for (std::size_t coordinate = 0; coordinate < gains_.size(); ++coordinate) {
      gains_[coordinate] += weight * gains[coordinate];
    }
  };
  Series own{};
  double of_the_port = 0;
  for (const auto& [place, weight] : output) {
    if (reach_[place] == 0) {
      continue;
    }
    if (place == coupling_->place_of(Description::port_voltage)) {
      const Topology::Tap tap = link.signals[Description::link_voltage];
      add_gains(link.outputs.gains[tap.output], tap.sign * weight);
    } else if (block.own_places[place] != SIZE_MAX) {
      add_gains(link.shapes[block.own_places[place]], weight);
    } else {
      of_the_port += weight * shares_[place];
      for (std::size_t power = 1; power < port_.terms; ++power) {
        own[power] += weight * rises_[place][power];
      }
    }
  }
  add_gains(link.shapes[block.port], of_the_port);
  link_.fill_rise(wave, gains_.data(), sign);
  for (std::size_t power = 1; power < port_.terms; ++power) {
    wave.slow.terms[power] += sign * own[power];
  }
}

}  // namespace pwmstage::network

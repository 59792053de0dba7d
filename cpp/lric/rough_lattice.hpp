// A weight below which no critical group lies, for voters whose weights are near multiples of a
// unit.
//
// Whole dollars converted to euros and cents are such, and so is one decimal stored in single
// precision. Their sums come in clusters, one for each count of units. If the quota falls between
// two, no group comes near it, and only a bound like this spares a search through all of them.
//
// Give each voter any whole count. A group of K counts weighs no less than K counts taken from the
// voters with the least weight per count, the last in part; and likewise no more. That holds for
// any counts, so a wrong guess at the unit only gives a bound that is no use.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include "lric/voters.hpp"

namespace netsway {

class RoughLattice {
 public:
  // The bound for groups of the voters from `first` on. It is the quota if nothing better is found.
  Units find_floor(const Voters& voters, std::size_t first) {
    const double lightest = voters.weight.back();
    for (double base : {lightest, least_step(voters, first)}) {
      for (int parts = 1; parts <= kMostParts; ++parts)
        if (count_units(voters, first, base / parts)) return floor_by_counts(voters, first);
    }
    return voters.quota;
  }

  // Whether the bound took this voter. The lightest groups are mostly made of those.
  bool is_cheap(std::size_t voter) const { return is_cheap_[voter]; }

 private:
  static constexpr int kMostParts = 12;  // the unit is sought among a half, a third, ... of a base
  static constexpr double kMostOff = 0.1;  // how far a weight may lie from a multiple, in units
  // Differences below this part of the lightest weight are far less than any unit that is tried.
  static constexpr int kNoiseOneIn = 4 * kMostParts * kMostParts;
  static constexpr double kRounding = 1e-13;  // of the bound, which is worked out in doubles

  // The least difference of two weights that is more than their noise.
  static double least_step(const Voters& voters, std::size_t first) {
    Units least = voters.weight.back();
    const Units noise = least / kNoiseOneIn;
    for (std::size_t i = first + 1; i < voters.size(); ++i) {
      const Units step = voters.weight[i - 1] - voters.weight[i];
      if (step > noise) least = std::min(least, step);
    }
    return least;
  }

  // Gives each voter its count of units; false if a weight is near no multiple. It goes from the
  // lightest voter up, each making the unit more exact for the next.
  bool count_units(const Voters& voters, std::size_t first, double unit) {
    counts_.resize(voters.size());
    for (std::size_t i = voters.size(); i-- > first;) {
      const double multiple = voters.weight[i] / unit;
      counts_[i] = std::max(std::round(multiple), 1.0);
      if (std::abs(multiple - counts_[i]) > kMostOff) return false;
      unit = voters.weight[i] / counts_[i];
    }
    return true;
  }

  Units floor_by_counts(const Voters& voters, std::size_t first) {
    const auto per_count = [&](std::size_t i) { return voters.weight[i] / counts_[i]; };
    order_.resize(voters.size() - first);
    std::iota(order_.begin(), order_.end(), first);
    std::ranges::stable_sort(order_, {}, per_count);

    // The fewest counts that can reach the quota: take the voters with the most weight per count.
    double counts_needed = 0;
    double missing = voters.quota * (1 - kRounding);
    for (auto i = order_.rbegin(); i != order_.rend() && missing > 0; ++i) {
      counts_needed += std::min(counts_[*i], std::ceil(missing / per_count(*i)));
      missing -= voters.weight[*i];
    }
    // The least that so many counts can weigh: take those with the least.
    double least = 0;
    is_cheap_.assign(voters.size(), false);
    for (auto i = order_.begin(); i != order_.end() && counts_needed > 0; ++i) {
      least += std::min(counts_needed, counts_[*i]) * per_count(*i);
      is_cheap_[*i] = 2 * counts_needed > counts_[*i];  // more than half of it is taken
      counts_needed -= counts_[*i];
    }
    return std::max(voters.quota, static_cast<Units>(least * (1 - kRounding)));
  }

  std::vector<double> counts_;
  std::vector<std::size_t> order_;
  std::vector<std::uint8_t> is_cheap_;
};

}  // namespace netsway

// Draws live edges at the cost of the live ones, not of all.
//
// An edge of chance p has hazard -log(1 - p) per step. Lay the hazards end to end: the successes
// are a Poisson process on that line, so one exponential number skips all the failures before the
// next. What is left of it at the end of a row is again exponential, and serves the next row.
#pragma once

#include <cmath>

#include "epidemic/epidemic.hpp"
#include "runtime/random.hpp"
#include "runtime/require.hpp"

namespace netsway {

// The hazard of a chance of 1. exp(-50) is far below the generator's grain.
inline constexpr double kCertainHazard = 50;

inline double hazard_of(double chance) {
  return chance < 1 ? -std::log1p(-chance) : kCertainHazard;
}

inline void require_valid(const Contagion& model) {
  const bool ends = model.recovery > 0 || (model.recovery == 0 && std::isfinite(model.last_step));
  require(ends && model.recovery <= 1 && model.last_step >= 0, "bad recovery");
  if (model.thresholds) return;
  for (EdgeId e = 0; e < model.chances.edge_count(); ++e)
    require(model.chances.weights[e] <= 1, "bad probability");
}

// A run's random numbers.
struct Fate : Random {
  Fate(std::uint64_t seed, std::uint64_t run) : Random(seed, run), exposure(exponential()) {}

  // The number of steps for which a node is infectious.
  double period(double recovery_hazard) {
    constexpr double kLongest = 1e100;  // keeps a period finite
    if (recovery_hazard >= kCertainHazard) return 1;
    return std::floor(std::min(exponential() / recovery_hazard, kLongest)) + 1;
  }

  double exposure;  // the hazard that is left until the next success
};

// The hazard of each edge, in rows.
class Hazards {
 public:
  Hazards(std::span<const EdgeId> offsets, const double* chances) {
    for (std::size_t r = 0; r + 1 < offsets.size(); ++r) {
      Row row{offsets[r], offsets[r + 1]};
      bool equal = true;
      for (EdgeId e = row.first; e < row.last; ++e) {
        const bool is_repeat = e > 0 && chances[e] == chances[e - 1];  // which spares a logarithm
        hazards_.push_back(is_repeat ? hazards_.back() : hazard_of(chances[e]));
        row.total += hazards_[e];
        equal = equal && chances[e] == chances[row.first];
      }
      if (equal && row.total > kLeastInvertible) {
        row.hazard = hazards_[row.first];
        row.edges_per_hazard = 1 / row.hazard;
      }
      rows_.push_back(row);
    }
  }
  explicit Hazards(const Csr& chances)
      : Hazards({chances.offsets, chances.n + 1u}, chances.weights) {}

  void prefetch_row(std::size_t r) const { prefetch(&rows_[r]); }
  double operator[](EdgeId e) const { return hazards_[e]; }

  // Calls visit(edge, part) for each live edge of a row tried for `period` steps; its first success
  // comes after that part of the period.
  template <class Visit>
  void for_live(std::size_t r, double period, Fate& fate, Visit visit) const {
    const Row& row = rows_[r];
    if (fate.exposure >= row.total * period) {
      fate.exposure -= row.total * period;
    } else if (row.edges_per_hazard > 0) {  // equal chances: jump straight to each success
      const double scale = period == 1 ? row.edges_per_hazard : row.edges_per_hazard / period;
      std::int64_t e = row.first;  // signed, which converts to and from doubles in one instruction
      const std::int64_t last = row.last;
      while (true) {
        const double skip = fate.exposure * scale;
        if (skip >= last - e) {
          fate.exposure = (skip - (last - e)) * row.hazard * period;
          return;
        }
        const auto whole = static_cast<std::int64_t>(skip);
        visit(e + whole, skip - whole);
        e += whole + 1;
        fate.exposure = fate.exponential();
      }
    } else {
      double exposure = fate.exposure;
      for (EdgeId e = row.first; e < row.last; ++e) {
        const double hazard = hazards_[e] * period;
        if (exposure >= hazard) [[likely]] {
          exposure -= hazard;
        } else {
          visit(e, exposure / hazard);
          exposure = fate.exponential();
        }
      }
      fate.exposure = exposure;
    }
  }

 private:
  static constexpr double kLeastInvertible = 1e-200;  // the inverse of a hazard must stay finite

  struct Row {
    EdgeId first, last;
    double total = 0;
    // Of each edge, and its inverse. Both stay 0 unless the row's chances are equal.
    double hazard = 0;
    double edges_per_hazard = 0;
  };
  std::vector<Row> rows_;
  std::vector<double> hazards_;
};

// Under linear thresholds each node keeps one in-edge, chosen by weight (Kempe et al. 2003).
class InEdgeChoice {
 public:
  explicit InEdgeChoice(const Contagion& model)
      : in_(model.chances.reversed()), absolute_(model.absolute) {
    for (NodeId v = 0; v < in_.n; ++v) {
      double sum = 0;
      for (double w : in_.weights_of(v)) {
        sum += w;
        running_.push_back(sum);
      }
      has_equal_weights_.push_back(
          std::ranges::adjacent_find(in_.weights_of(v), std::not_equal_to{}) ==
          in_.weights_of(v).end());
    }
  }

  // Draws the tail of the edge that v keeps, or kNoNode.
  NodeId parent(NodeId v, Random& random) const {
    if (in_.degree(v) == 0) return kNoNode;
    if (absolute_ && random.uniform() >= running_[in_.offsets[v + 1] - 1]) return kNoNode;
    if (has_equal_weights_[v]) return in_.neighbours(v)[random.below(in_.degree(v))];
    const double* first = &running_[in_.offsets[v]];
    const double* last = first + in_.degree(v) - 1;
    const double pick = random.uniform() * *last;
    return in_.neighbours(v)[std::upper_bound(first, last, pick) - first];
  }

 private:
  Csr in_;
  bool absolute_;                // then what the weights lack of 1 is the chance of keeping none
  std::vector<double> running_;  // sums of the weights along each row
  std::vector<char> has_equal_weights_;
};

}  // namespace netsway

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

inline double hazard_of(double chance) {
  return chance < 1 ? -std::log1p(-chance) : 50;  // exp(-50) is far below the generator's grain
}

inline void require_valid(const Contagion& model) {
  const bool ends = model.recovery > 0 || (model.recovery == 0 && std::isfinite(model.last_step));
  require(ends && model.recovery <= 1 && model.last_step >= 0, "bad recovery");
  for (EdgeId e = 0; !model.thresholds && e < model.chances.edge_count(); ++e)
    require(model.chances.weights[e] <= 1, "bad probability");
}

// A run's random numbers.
struct Fate : Random {
  Fate(std::uint64_t seed, std::uint64_t run) : Random(seed, run), exposure(exponential()) {}

  // The number of steps for which a node is infectious.
  double period(double recovery_hazard) {
    return recovery_hazard >= 50 ? 1
                                 : std::floor(std::min(exponential() / recovery_hazard, 1e100)) + 1;
  }

  double exposure;  // until the next success
};

class Hazards {
 public:
  Hazards(std::span<const EdgeId> offsets, const double* chances) {
    for (std::size_t r = 0; r + 1 < offsets.size(); ++r) {
      Row row{offsets[r], offsets[r + 1]};
      bool equal = true;
      for (EdgeId e = row.first; e < row.last; ++e) {
        hazards_.push_back(e && chances[e] == chances[e - 1] ? hazards_.back()
                                                             : hazard_of(chances[e]));
        row.total += hazards_[e];
        equal = equal && chances[e] == chances[row.first];
      }
      if (equal && row.total > 1e-200)
        row.edges_per_hazard = 1 / (row.hazard = hazards_[row.first]);
      rows_.push_back(row);
    }
  }
  explicit Hazards(const Csr& chances)
      : Hazards({chances.offsets, chances.n + 1u}, chances.weights) {}

  void expect(std::size_t r) const { prefetch(&rows_[r]); }
  double operator[](EdgeId e) const { return hazards_[e]; }

  // Calls visit(edge, part) for each live edge of a row tried for `period` steps; its first success
  // comes after that part of the period.
  template <class Visit>
  void for_live(std::size_t r, double period, Fate& fate, Visit visit) const {
    const Row& row = rows_[r];
    if (fate.exposure >= row.total * period) {
      fate.exposure -= row.total * period;
    } else if (row.edges_per_hazard > 0) {
      const double scale = period == 1 ? row.edges_per_hazard : row.edges_per_hazard / period;
      for (std::int64_t e = row.first, last = row.last;; fate.exposure = fate.exponential()) {
        const double skip = fate.exposure * scale;
        if (skip >= last - e) {
          fate.exposure = (skip - (last - e)) * row.hazard * period;
          return;
        }
        const auto whole = static_cast<std::int64_t>(skip);
        visit(e + whole, skip - whole);
        e += whole + 1;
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
  struct Row {
    EdgeId first, last;
    double total = 0;
    double hazard = 0, edges_per_hazard = 0;  // only if the chances are equal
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
      for (double w : in_.weights_of(v)) running_.push_back(sum += w);
      equal_.push_back(std::ranges::adjacent_find(in_.weights_of(v), std::not_equal_to{}) ==
                       in_.weights_of(v).end());
    }
  }

  NodeId parent(NodeId v, Random& random) const {
    if (in_.degree(v) == 0) return kNoNode;
    if (absolute_ && random.uniform() >= running_[in_.offsets[v + 1] - 1]) return kNoNode;
    if (equal_[v]) return in_.neighbours(v)[random.below(in_.degree(v))];
    const double *first = &running_[in_.offsets[v]], *last = first + in_.degree(v) - 1;
    return in_.neighbours(v)[std::upper_bound(first, last, random.uniform() * *last) - first];
  }

 private:
  Csr in_;
  bool absolute_;  // then what the weights lack of 1 is the chance of keeping none
  std::vector<double> running_;
  std::vector<char> equal_;
};

}  // namespace netsway

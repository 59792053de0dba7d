// One node's in-neighbours as a weighted vote, in integers.
//
// The voters are the in-neighbours, and the quota is the node's threshold. A voter is light if it
// is not critical alone.
//
// Integer sums are exact, so no answer depends on the order of addition. Weights that are
// multiples of one unit (counts, cents, or either times 1e-9) become those multiples, which keeps
// the sets of possible sums small. Others are rounded to 2^-61 of their total.
#pragma once

#include "graph/csr.hpp"

namespace netsway {

using Units = std::int64_t;

struct Voters {
  std::vector<Units> weight;  // heaviest first, and none above the quota
  std::vector<Units> before;  // before[i] sums weight[0..i)
  std::vector<EdgeId> edge;   // of each voter, in the reversed graph
  Units quota;                // the least critical weight, slack included
  double unit;                // in the graph's weights
  bool lattice;               // whether the weights are exact multiples of the unit
  std::size_t max_group;      // at most size()

  // Becomes the vote of node j. False if that has no critical group.
  bool assign(const Csr& in, NodeId j, double threshold, std::size_t group_limit);

  std::size_t size() const { return weight.size(); }
  Units total() const { return before.back(); }
  // The weight of up to `count` voters from `first` on.
  Units heaviest(std::size_t first, std::size_t count) const {
    return before[first + std::min(count, size() - first)] - before[first];
  }
  // The first voter from `first` on who is lighter than `bound`.
  std::size_t first_below(std::size_t first, Units bound) const;
  // Whether max_group excludes any group that has a pivotal member.
  bool limit_binds() const;
};

void require_thresholds(const Csr& graph, const std::vector<double>& thresholds);

}  // namespace netsway

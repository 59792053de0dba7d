// The vectorised loops of LRIC and SRIC.
#pragma once

#include "graph/view.hpp"
#include "runtime/isa.hpp"

namespace netsway {

inline constexpr std::size_t kGreedyLanes = 16;  // voters side by side

// Each of `voters` lacks missing[lane] of the quota. Each adds the others, heaviest
// first, as long as it stays short, and gets the least excess that one more would have given.
NETSWAY_WIDE(void, greedy_excess, const std::uint64_t* weights, std::size_t count,
             const std::uint64_t* voters, const std::uint64_t* missing, std::uint64_t* excess)

inline constexpr std::size_t kPathLanes = 8;  // sources side by side

// A label is kPathLanes path values, after as many keys for each of `words` words. Lower keys win.
struct PathRule {
  bool product;
  std::size_t words;
  const double* key_steps;  // what each edge adds to each word
};

// Offers `label`, extended by each edge out of u, to the edge's head.
NETSWAY_WIDE(void, extend_paths, const CsrView& graph, const PathRule& rule, NodeId u,
             const double* label, double* labels)

inline constexpr std::size_t kGroupLanes = 32;  // random groups side by side

// How one voter is drawn; group_sampling.cpp explains the scheme.
struct Draw {
  double weight;
  double rest;       // the weight of the voters after it
  double in;         // its chance of joining, under the tilt alone
  double out;        // 1 - in
  double aim;        // the weight so far at which it feels no pull
  double stiffness;  // the pull for each unit of weight short of that
};

struct GroupBatch {
  double low, high;    // the window of weights
  double seats;        // the largest size
  double* joined;      // per voter and lane: uniform numbers in, 0 or 1 out
  double* sum;         // per lane: the group's weight
  double* count;       // its size
  double* likelihood;  // its chance under the tilt alone, over its chance as it was drawn
};

// Draws one group in each lane.
NETSWAY_WIDE(void, draw_groups, const Draw* draws, std::size_t voters, const GroupBatch& batch)

// out = the sum of weights[k] * lanes[rows[k]], kGroupLanes wide
NETSWAY_WIDE(void, weigh_rows, const double* lanes, const NodeId* rows, const double* weights,
             std::size_t count, double* out)

}  // namespace netsway

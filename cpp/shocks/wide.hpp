// The vectorised loops of DebtRank. A node's stresses in kShockLanes scenarios stand together.
#pragma once

#include "graph/view.hpp"
#include "runtime/isa.hpp"

namespace netsway {

inline constexpr std::size_t kShockLanes = 16;

// What a sweep reads and writes. A row holds one value for each lane.
struct StressLanes {
  const double* shocks;     // rows of lanes; row 0 is all 0
  const NodeId* shock_row;  // of each node
  double* stress;           // a row for each node
  double* rise;             // a row for each node, or null if the rises are not wanted
  bool only_rising;         // true until the first leap, and while it is, a stress of 1 is final
  double precision[kShockLanes];  // the relative change that still counts
  double moved[kShockLanes];      // the sum of absolute changes, added to by a sweep
  double excess[kShockLanes];     // above 0 once some change has counted
};

// Sets each node in turn to min(1, shock + the sum of impact * stress over its debtors).
NETSWAY_WIDE(void, sweep_stress, const CsrView& debtors, const NodeId* nodes, std::size_t count,
             StressLanes& lanes)

// For each lane: the sum of size * (stress - shock), and how many stresses are at least `high`.
NETSWAY_WIDE(void, sum_stress, const NodeId* nodes, std::size_t count, const StressLanes& lanes,
             const double* size, double high, double* added, double* highs)

// Adds leaps[lane] times the last rise, and stays within [0, 1].
NETSWAY_WIDE(void, leap_stress, const NodeId* nodes, std::size_t count, const double* leaps,
             StressLanes& lanes)

}  // namespace netsway

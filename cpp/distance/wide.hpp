// The vectorised loops of the sweeps.
#pragma once

#include "graph/view.hpp"
#include "runtime/isa.hpp"

namespace netsway {

inline constexpr std::size_t kWordBits = 64;
inline constexpr std::size_t kSweepWords = 8;  // each bit of which is one search

// For each candidate, the bits that its neighbours have seen and it has not. Those with any are
// written to `found` and `fresh`; returns how many. `used` marks the bits that stand for a search.
NETSWAY_WIDE(std::size_t, pull_bits, const CsrView& graph, const NodeId* candidates,
             std::size_t count, const std::uint64_t* used, const std::uint64_t* seen, NodeId* found,
             std::uint64_t* fresh)

// Bits of one word that have one weight.
struct BitRun {
  std::size_t word;
  std::uint64_t mask;
  double weight;
};

// The sum of the weights of the bits that are set.
NETSWAY_WIDE(double, weigh_bits, const std::uint64_t* bits, const BitRun* runs, std::size_t count)

// The number of bits, and the sums of their weights and of the squares of those.
struct BitMoments {
  double count;
  double sum;
  double squares;
};
NETSWAY_WIDE(BitMoments, bit_moments, const std::uint64_t* bits, const BitRun* runs,
             std::size_t count)

// The number of set bits whose weight * factor > bar.
NETSWAY_WIDE(double, count_heavy_bits, const std::uint64_t* bits, const BitRun* runs,
             std::size_t count, double factor, double bar)

inline constexpr std::size_t kByteLanes = 64;
inline constexpr std::size_t kMergersAtOnce = 4;  // that share each load of distances

// Some rows of a matrix of distances, none above `longest`.
struct MergedBand {
  const std::uint8_t* distances;
  const std::uint8_t* to_merged;  // for each merger, a row of the distances to its merged set
  std::size_t width;              // of a row
  std::size_t top, bottom;        // the band's rows
  std::size_t longest;
};

// For each merger, the sum of min(distances[s][t], to_merged[s] + to_merged[t]) over the band's
// rows and the columns from `left` to `right`, both multiples of kByteLanes.
NETSWAY_WIDE(void, sum_merged, const MergedBand& band, std::size_t left, std::size_t right,
             std::uint64_t* sums)

inline constexpr std::size_t kBrandesLanes = 16;

// A node, and the searches that reach it at some level.
struct Visit {
  NodeId node;
  std::uint32_t lanes;
};

// sums[k] = the sum of `values` over visits[k]'s neighbours in its lanes, and 0 in the others.
NETSWAY_WIDE(void, sum_neighbours, const CsrView& graph, const Visit* visits, std::size_t count,
             const double* values, double* sums)

// Pays each edge out of a visit the paths to its tail times the value of its head.
NETSWAY_WIDE(void, credit_edges, const CsrView& graph, const Visit* visits, std::size_t count,
             const double* paths, const double* values, const double* source_mass, double* credits)

// What settle_visits reads and writes. A row holds one value for each lane.
struct Settlement {
  const double* paths;        // a row for each node
  const double* sums;         // a row for each visit: the sum of the values of its successors
  const double* mass;         // by node
  const double* source_mass;  // by lane
  double* values;             // a row for each node
  double* credits;            // by node
  double* squares;            // by node
  double worth;               // of a path that ends at this level
  double own;                 // 1 if a path's end is credited too, and otherwise 0
  bool counts;                // false: the worth is divided among the paths to the node
};

// Pays each visit paths * (sum + own * worth), adding the lanes' total and their squares to its
// node's cells, and sets its value to sum + worth.
NETSWAY_WIDE(void, settle_visits, const Visit* visits, std::size_t count, const Settlement& s)

}  // namespace netsway

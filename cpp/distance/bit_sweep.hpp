// 512 breadth-first searches at once, one bit each (Then et al. 2014).
//
// The searches run backwards from their targets, so a node's fresh bits at a level are the targets
// at that distance from it, and a sum over targets is a count of bits.
#pragma once

#include <bit>
#include <numeric>

#include "distance/wide.hpp"
#include "graph/csr.hpp"
#include "graph/sparse_vector.hpp"
#include "runtime/memory.hpp"
#include "runtime/scheduler.hpp"
#include "runtime/stop.hpp"

namespace netsway {

// A lane's bit within its word, which is word lane / kWordBits.
inline std::uint64_t bit_of(std::size_t lane) { return std::uint64_t{1} << (lane % kWordBits); }

class BitSweep {
 public:
  static constexpr std::size_t kLanes = kWordBits * kSweepWords;

  explicit BitSweep(const Csr& graph, std::size_t most_hops = kNoNode)
      : most_hops_(most_hops),
        out_(graph),
        in_(graph.reversed()),
        seen_(graph.n * kSweepWords),
        fresh_(seen_.size()),
        all_(graph.n),
        found_(graph.n + kLanes),
        reached_(graph.n),
        near_(graph.n) {
    std::iota(all_.begin(), all_.end(), 0);
  }

  // Calls visit(hops, node, bits) for hops = 1, 2, ...; bit k stands for targets[k].
  template <class Visit>
  void run(std::span<const NodeId> targets, Isa isa, Visit visit) {
    run(targets, {}, isa, visit);
  }

  // Bit lanes[k] stands for targets[k]. Targets in different components may share a bit.
  template <class Visit>
  void run(std::span<const NodeId> targets, std::span<const NodeId> lanes, Isa isa, Visit visit) {
    std::uint64_t used[kSweepWords] = {};
    for (std::size_t k = 0; k < targets.size(); ++k) {
      const std::size_t lane = lanes.empty() ? k : lanes[k];
      used[lane / kWordBits] |= bit_of(lane);
      seen_[targets[k] * kSweepWords + lane / kWordBits] |= bit_of(lane);
      found_[k] = targets[k];
      reached_.insert(targets[k]);
    }
    std::size_t frontier = targets.size();  // so many nodes at the start of found_
    for (std::size_t hops = 1; frontier > 0 && hops <= most_hops_; ++hops) {
      pull(candidates(frontier), used, isa);
      frontier = 0;
      for (std::size_t s = 0; s < hits_.size(); ++s) {
        for (std::size_t i = s * kStretch; i < s * kStretch + hits_[s]; ++i) {
          const NodeId v = found_[i];
          found_[frontier++] = v;
          const std::uint64_t* bits = &fresh_[i * kSweepWords];
          for (std::size_t w = 0; w < kSweepWords; ++w) seen_[v * kSweepWords + w] |= bits[w];
          reached_.insert(v);
          visit(hops, v, bits);
        }
      }
    }
    for (NodeId v : reached_.members()) std::fill_n(&seen_[v * kSweepWords], kSweepWords, 0);
    reached_.clear();
  }

 private:
  static constexpr std::size_t kStretch = 4096;      // nodes
  static constexpr std::size_t kListingPenalty = 4;  // the cost of an edge listed, in edges pulled

  // Finds the fresh bits of `nodes`. Each stretch of them lists its hits from its own first place
  // on, so that threads can take stretches in turn. There are threads to spare where a sample fills
  // just one tile.
  void pull(std::span<const NodeId> nodes, const std::uint64_t* used, Isa isa) {
    hits_.resize(tiles_of(nodes.size(), kStretch));
    const std::size_t parts = parts_for(nodes.size() * kSweepWords);
    for_parts(parts, [&](std::size_t part) {
      for (std::size_t s = part; s < hits_.size(); s += parts) {
        check_stop();
        const std::size_t first = s * kStretch;
        hits_[s] =
            wide::pull_bits[isa](out_, &nodes[first], std::min(kStretch, nodes.size() - first),
                                 used, seen_.data(), &found_[first], &fresh_[first * kSweepWords]);
      }
    });
  }

  // The frontier's neighbours, or all nodes where listing those would cost more than it saves.
  std::span<const NodeId> candidates(std::size_t frontier) {
    std::size_t edges = 0;
    for (std::size_t i = 0; i < frontier; ++i) edges += in_.degree(found_[i]);
    if (kListingPenalty * edges > in_.edge_count() + in_.n) return all_;
    near_.clear();
    for (std::size_t i = 0; i < frontier; ++i)
      for (NodeId v : in_.neighbours(found_[i])) near_.insert(v);
    return near_.members();
  }

  std::size_t most_hops_;
  Csr out_, in_;
  Aligned<std::uint64_t> seen_;   // by node: the searches that have reached it
  Aligned<std::uint64_t> fresh_;  // by place in found_: those that did at this level
  std::vector<NodeId> all_;
  std::vector<NodeId> found_;      // the nodes that have fresh bits
  std::vector<std::size_t> hits_;  // of each stretch
  NodeSet reached_;
  NodeSet near_;
};

// The items of `all` that belong to the lanes of this tile.
template <class T>
std::span<const T> tile_of(const std::vector<T>& all, std::size_t tile) {
  const auto rest = std::span(all).subspan(tile * BitSweep::kLanes);
  return rest.first(std::min(rest.size(), BitSweep::kLanes));
}

// Adds a lane to the last run, or starts a new one. Lanes must come in order, from 0.
inline void add_to_runs(std::vector<BitRun>& runs, std::size_t lane, double weight) {
  if (lane % kWordBits == 0 || weight != runs.back().weight)
    runs.push_back({lane / kWordBits, 0, weight});
  runs.back().mask |= bit_of(lane);
}

}  // namespace netsway

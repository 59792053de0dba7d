// What two steps from a node lead to, which tightens the bounds on spreading; see
// docs/spreading.md.
//
// Spreading with a tolerance spends its time here, around the hubs, and in some 80 passes over the
// edges.
#include <utility>

#include "runtime/memory.hpp"
#include "runtime/require.hpp"
#include "runtime/stop.hpp"
#include "spreading/spreading.hpp"

namespace netsway {
namespace {

// A node's cells, in the order in which spreading.hpp gives their formulas.
enum CensusCell { kDampedOverlap, kOverlap, kEmphasisedOverlap, kSquares, kEmphasisedSquares };
static_assert(kEmphasisedSquares + 1 == kCensusCells);

struct Problem {
  Csr steps;
  std::vector<double> emphasis;
  std::vector<NodeId> nodes;
};

class Census {
 public:
  explicit Census(const Problem& problem)
      : problem_(problem),
        second_(large_vector<double>(problem.steps.n)),
        ends_(problem.steps.n + 1) {}

  void operator()(Block& block) {
    auto out = block.own_output(kCensusCells).begin();
    for (std::size_t k = block.first; k < block.last; ++k, out += kCensusCells) {
      const NodeId u = problem_.nodes[k];
      const std::span<const NodeId> ends = follow_two_steps(u);
      problem_.steps.for_edges(u, [&](NodeId t, double first) {
        const double both = first * second_[t];
        out[kDampedOverlap] += both * (1 - first) * std::max(1 - second_[t] / 2, 0.0);
        out[kOverlap] += both;
        if (!problem_.emphasis.empty()) out[kEmphasisedOverlap] += both * problem_.emphasis[t];
      });
      double plain = 0;
      double emphasised = 0;
      for (NodeId t : ends) {
        const double weight = std::exchange(second_[t], 0);
        plain += weight * weight;
        if (!problem_.emphasis.empty()) emphasised += weight * weight * problem_.emphasis[t];
      }
      out[kSquares] = plain;
      out[kEmphasisedSquares] = emphasised;
    }
  }

 private:
  // Adds the walks to `second_`, and lists where they end. A weight above 0 is itself the mark of a
  // listed node, so each walk costs one cache miss and not two.
  std::span<const NodeId> follow_two_steps(NodeId u) {
    std::size_t count = 0;
    problem_.steps.for_edges(
        u, [&](NodeId v, double) { prefetch(problem_.steps.neighbours(v).data()); });
    problem_.steps.for_edges(u, [&](NodeId v, double first) {
      steps_.add(problem_.steps.degree(v) + 1);
      problem_.steps.for_edges(
          v, [&, second = second_.data(), ends = ends_.data()](NodeId t, double w) {
            const double before = second[t];
            const double after = before + first * w;
            second[t] = after;
            // Without a branch, so that the misses overlap: t is always written, and kept only if
            // new.
            const bool is_new = (before == 0) & (after > 0);
            ends[count] = t;
            count += is_new;
          });
    });
    return {ends_.data(), count};
  }

  const Problem& problem_;
  std::vector<double> second_;  // the weight of the walks to each node
  std::vector<NodeId> ends_;
  Steps steps_;
};

}  // namespace

Job two_step_census(const Csr& steps, std::vector<double> emphasis, std::vector<NodeId> nodes) {
  require(emphasis.empty() || emphasis.size() == steps.n, "one value per node, or none");
  require_below(nodes, steps.n, "no such node");
  const Shape shape{nodes.size(), kCensusCells * nodes.size()};
  return make_job<Census>(shape, Problem{steps, std::move(emphasis), std::move(nodes)});
}

}  // namespace netsway

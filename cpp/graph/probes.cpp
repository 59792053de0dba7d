#include "graph/probes.hpp"

#include <algorithm>

#include "graph/sparse_vector.hpp"
#include "runtime/random.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr std::size_t kMostProbes = 4096;
constexpr std::size_t kMostProbesPerEdge = 4;
constexpr std::size_t kMostProbeSteps = 20'000'000;  // of all probes together
constexpr double kHugeCount = 1e100;  // a probe ends here, well before its count could overflow

struct Pick {
  NodeId node;
  double inverse_chance;
};

// Draws one of `choices`. It prefers busy nodes, through which most paths run, since that keeps the
// variance down.
Pick pick_by_degree(const Csr& graph, const std::vector<NodeId>& choices, Random& random) {
  const auto odds = [&](NodeId v) { return graph.degree(v) + 1.0; };
  double total = 0;
  for (NodeId v : choices) total += odds(v);
  double left = random.uniform() * total;
  for (NodeId v : choices) {
    left -= odds(v);
    if (left < 0) return {v, total / odds(v)};
  }
  return {choices.back(), total / odds(choices.back())};
}

}  // namespace

std::vector<double> estimate_path_counts(const Csr& graph, std::size_t length) {
  const std::size_t m = graph.edge_count();
  const std::size_t most_probes = std::min(kMostProbes, kMostProbesPerEdge * m);
  std::vector<double> counts{0};
  NodeSet on_path(graph.n);
  std::vector<NodeId> choices;
  Steps steps;
  std::size_t probes = 0;
  for (; length > 0 && probes < most_probes && steps.count() < kMostProbeSteps; ++probes) {
    Random random(0, probes);
    const EdgeId first = random.below(m);
    on_path.clear();
    on_path.insert(graph.tail(first));
    NodeId u = graph.heads[first];
    double paths = static_cast<double>(m);
    for (std::size_t edges = 1;; ++edges) {
      if (counts.size() == edges) counts.push_back(0);
      counts[edges] += paths;
      if (edges == length || paths > kHugeCount) break;
      on_path.insert(u);
      choices.clear();
      steps.add(graph.degree(u) + 1);
      for (NodeId v : graph.neighbours(u))
        if (!on_path.contains(v)) choices.push_back(v);
      if (choices.empty()) break;
      const Pick pick = pick_by_degree(graph, choices, random);
      u = pick.node;
      paths *= pick.inverse_chance;
    }
  }
  for (double& count : counts) count /= std::max<std::size_t>(probes, 1);
  counts[0] = graph.n;
  return counts;
}

std::pair<double, double> probe_searches(const Csr& graph) {
  constexpr std::size_t kRoots = 8;
  NodeSet reached(graph.n);
  Steps steps;
  std::size_t deepest = 0;
  for (std::size_t probe = 0; probe < kRoots && graph.n > 0; ++probe) {
    reached.clear();
    reached.insert(Random(0, probe).below(graph.n));
    std::size_t i = 0;
    for (std::size_t depth = 0; i < reached.members().size(); ++depth) {
      deepest = std::max(deepest, depth);
      const std::size_t level_end = reached.members().size();
      for (; i < level_end; ++i) {
        steps.add(graph.degree(reached.members()[i]));
        for (NodeId v : graph.neighbours(reached.members()[i])) reached.insert(v);
      }
    }
  }
  return {static_cast<double>(steps.count()) / kRoots, deepest};
}

}  // namespace netsway

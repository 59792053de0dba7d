#include "graph/probes.hpp"

#include <algorithm>

#include "graph/sparse_vector.hpp"
#include "runtime/random.hpp"
#include "runtime/stop.hpp"

namespace netsway {

std::vector<double> estimate_path_counts(const Csr& graph, std::size_t length) {
  constexpr double kHuge = 1e100;
  const std::size_t m = graph.edge_count();
  const std::size_t most_probes = std::min<std::size_t>(4096, 4 * m);
  std::vector<double> counts{0};
  NodeSet on_path(graph.n);
  std::vector<NodeId> choices;
  Steps steps;
  std::size_t probes = 0;
  for (; length > 0 && probes < most_probes && steps.count() < 20'000'000; ++probes) {
    Random random(0, probes);
    const EdgeId first = random.below(m);
    on_path.clear();
    on_path.insert(graph.tail(first));
    NodeId u = graph.heads[first];
    double paths = static_cast<double>(m);
    for (std::size_t edges = 1;; ++edges) {
      if (counts.size() == edges) counts.push_back(0);
      counts[edges] += paths;
      if (edges == length || paths > kHuge) break;
      on_path.insert(u);
      choices.clear();
      steps.add(graph.degree(u) + 1);
      for (NodeId v : graph.neighbours(u))
        if (!on_path.contains(v)) choices.push_back(v);
      // Prefer busy nodes, through which most paths run: it keeps the variance down.
      double all = 0;
      for (NodeId v : choices) all += graph.degree(v) + 1.0;
      if (choices.empty()) break;
      double pick = random.uniform() * all;
      for (NodeId v : choices)
        if (u = v; (pick -= graph.degree(v) + 1.0) < 0) break;
      paths *= all / (graph.degree(u) + 1.0);
    }
  }
  for (double& count : counts) count /= std::max<std::size_t>(probes, 1);
  counts[0] = graph.n;
  return counts;
}

std::pair<double, double> probe_searches(const Csr& graph) {
  constexpr std::size_t kRoots = 8;
  NodeSet found(graph.n);
  Steps steps;
  std::size_t deepest = 0;
  for (std::size_t probe = 0; probe < kRoots && graph.n > 0; ++probe) {
    found.clear();
    found.insert(Random(0, probe).below(graph.n));
    for (std::size_t depth = 0, i = 0; i < found.members().size(); ++depth) {
      deepest = std::max(deepest, depth);
      for (const std::size_t end = found.members().size(); i < end; ++i) {
        steps.add(graph.degree(found.members()[i]));
        for (NodeId v : graph.neighbours(found.members()[i])) found.insert(v);
      }
    }
  }
  return {static_cast<double>(steps.count()) / kRoots, deepest};
}

}  // namespace netsway

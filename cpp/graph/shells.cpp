#include "graph/shells.hpp"

#include <numeric>

#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {

// Peels one shell after another. A removed edge touches one counter, where the bucket sort of
// Batagelj and Zaversnik touches five cells; the rescans cost a node no more than its core number.
std::vector<NodeId> core_numbers(const Csr& graph) {
  std::vector<NodeId> degree(graph.n);  // falls until it is the core number
  std::vector<NodeId> remaining(graph.n);
  std::vector<NodeId> shell(graph.n + 1);  // the queue of shell k, with a spare place
  for (NodeId v = 0; v < graph.n; ++v) degree[v] = graph.degree(v);
  std::iota(remaining.begin(), remaining.end(), 0);
  Steps steps;
  for (NodeId k = 0; !remaining.empty(); ++k) {
    std::size_t size = 0;
    std::erase_if(remaining, [&](NodeId v) {
      if (degree[v] == k) shell[size++] = v;
      return degree[v] <= k;
    });
    for (std::size_t i = 0; i < size; ++i) {
      steps.add(graph.degree(shell[i]) + 1);
      for (NodeId v : graph.neighbours(shell[i])) {
        // Without branches, which could not be predicted: a degree above k falls by 1, and v stays
        // in the queue only if that brought it down to k.
        const NodeId before = degree[v];
        degree[v] = before - (before > k);
        shell[size] = v;
        size += before == k + 1;
      }
    }
  }
  return degree;
}

Job important_neighbours(const Csr& graph, std::vector<NodeId> shells) {
  require(shells.size() == graph.n, "one shell per node");
  const NodeId deepest = shells.empty() ? 0 : std::ranges::max(shells);
  return make_job({graph.n, graph.n}, [=](Block& block) {
    const auto counts = block.own_output();
    for (NodeId u = block.first; u < block.last; ++u) {
      const NodeId least = std::min(shells[u] + 1, deepest);
      counts[u - block.first] =
          std::ranges::count_if(graph.neighbours(u), [&](NodeId v) { return shells[v] >= least; });
    }
  });
}

Job h_indices(const Csr& graph) {
  return make_job({graph.n, graph.n}, [=](Block& block) {
    const auto indices = block.own_output();
    std::vector<std::size_t> with_degree;
    for (NodeId u = block.first; u < block.last; ++u) {
      std::size_t h = graph.degree(u);  // the index cannot be more, so higher degrees count as this
      with_degree.assign(h + 1, 0);
      for (NodeId v : graph.neighbours(u)) ++with_degree[std::min(graph.degree(v), h)];
      std::size_t with_h_or_more = with_degree[h];
      while (with_h_or_more < h) {
        --h;
        with_h_or_more += with_degree[h];
      }
      indices[u - block.first] = h;
    }
  });
}

}  // namespace netsway

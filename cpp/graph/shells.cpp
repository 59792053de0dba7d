#include "graph/shells.hpp"

#include <numeric>

#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {

// Peels one shell after another. A removed edge touches one counter, where the bucket sort of
// Batagelj and Zaversnik touches five cells; the rescans cost a node no more than its core number.
std::vector<NodeId> core_numbers(const Csr& graph) {
  std::vector<NodeId> degree(graph.n), left(graph.n), shell(graph.n + 1);
  for (NodeId v = 0; v < graph.n; ++v) degree[v] = graph.degree(v);
  std::iota(left.begin(), left.end(), 0);
  Steps steps;
  for (NodeId k = 0; !left.empty(); ++k) {
    std::size_t size = 0;
    std::erase_if(left, [&](NodeId v) {
      if (degree[v] == k) shell[size++] = v;
      return degree[v] <= k;
    });
    for (std::size_t i = 0; i < size; ++i) {
      steps.add(graph.degree(shell[i]) + 1);
      for (NodeId v : graph.neighbours(shell[i])) {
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
      std::size_t h = graph.degree(u);
      with_degree.assign(h + 1, 0);
      for (NodeId v : graph.neighbours(u)) ++with_degree[std::min(graph.degree(v), h)];
      for (std::size_t at_least = with_degree[h]; at_least < h;) at_least += with_degree[--h];
      indices[u - block.first] = h;
    }
  });
}

}  // namespace netsway

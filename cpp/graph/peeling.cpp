#include "graph/peeling.hpp"

#include <queue>

#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {

// Zeng and Zhang (2013). A node is queued again whenever its degree falls. Its newest entry is the
// lowest, and so leaves the queue first; the older ones are then skipped.
std::vector<double> mixed_degrees(const Csr& graph, double exhausted) {
  require(exhausted >= 0 && exhausted <= 1, "bad share");
  constexpr double kTie = 1 + 1e-12;  // 7 + 0.7 * 0 and 0 + 0.7 * 10 are one level
  constexpr double kPresent = -1;     // the level of a node that has not been removed yet
  using Entry = std::pair<double, NodeId>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> lowest;
  std::vector<NodeId> lost(graph.n);  // how many of its neighbours have been removed
  std::vector<double> levels(graph.n, kPresent);
  for (NodeId v = 0; v < graph.n; ++v) lowest.emplace(graph.degree(v), v);
  Steps steps;
  double level = 0;
  while (!lowest.empty()) {
    steps.add(kQueueSteps);
    const auto [degree, u] = lowest.top();
    lowest.pop();
    if (levels[u] != kPresent) continue;
    if (degree > level * kTie) level = degree;
    levels[u] = level;
    for (NodeId v : graph.neighbours(u)) {
      if (levels[v] != kPresent) continue;
      const double gone = ++lost[v];
      lowest.emplace(graph.degree(v) - gone + exhausted * gone, v);
    }
  }
  return levels;
}

// VoteRank (Zhang et al. 2016). Votes only fall, so a candidate whose count still stands when it
// reaches the top of the queue has won. Only those are counted again.
std::vector<NodeId> elect(const Csr& graph, std::size_t count) {
  const double mean_degree = static_cast<double>(graph.edge_count()) / graph.n;
  const double weakening = 1 / mean_degree;
  std::vector<double> ability(graph.n, 1);  // the weight of each node's vote
  // An entry is (votes, ~node). Inverting the bits reverses the order of the nodes, so that a tie
  // goes to the first of them.
  std::priority_queue<std::pair<double, NodeId>> queue;
  for (NodeId v = 0; v < graph.n; ++v) queue.emplace(graph.degree(v), ~v);
  std::vector<NodeId> elected;
  Steps steps;
  while (elected.size() < count && !queue.empty() && queue.top().first > 0) {
    const auto [queued_votes, key] = queue.top();
    const NodeId v = ~key;
    queue.pop();
    steps.add(graph.degree(v) + kQueueSteps);
    double votes = 0;
    for (NodeId u : graph.neighbours(v)) votes += ability[u];
    if (votes < queued_votes) {
      queue.emplace(votes, key);
      continue;
    }
    elected.push_back(v);
    ability[v] = 0;
    for (NodeId u : graph.neighbours(v)) ability[u] = std::max(ability[u] - weakening, 0.0);
  }
  return elected;
}

}  // namespace netsway

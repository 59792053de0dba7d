// The cheap part of finding a greatest solution: following a wave of defaults as far as it runs.
// Without it, a chain of n defaults would take n exact solutions.
#include <deque>
#include <utility>

#include "runtime/stop.hpp"
#include "shocks/shocks.hpp"

namespace netsway {

std::vector<double> lowered(const CappedSystem& system, std::vector<double> x) {
  constexpr double kWorthPassing = 1e-6;   // the least relative fall that is passed on
  constexpr std::size_t kMostPasses = 60;  // over the edges; an exact solution takes about as many
  const Csr& out = system.edges;
  const Csr in = out.reversed();
  require(x.size() == out.n && system.full.size() == out.n && system.part.size() == out.n,
          "one value per node");
  std::deque<NodeId> queue;
  for (NodeId v : forward_order(out)) queue.push_back(v);
  std::vector<char> is_queued(out.n, true);
  const std::size_t most_steps = kMostPasses * (out.edge_count() + out.n);
  Steps steps;
  while (!queue.empty() && steps.count() < most_steps) {
    const NodeId v = queue.front();
    queue.pop_front();
    is_queued[v] = false;
    steps.add(in.degree(v) + 1);
    double inflow = 0;
    in.for_edges(v, [&](NodeId u, double weight) { inflow += weight * x[u]; });
    if (system.full[v] + inflow >= kDefault) continue;
    const double before = x[v];
    x[v] = std::min(before, system.part[v] + system.passed * inflow);
    if (!(before - x[v] > kWorthPassing * before)) continue;
    for (NodeId next : out.neighbours(v))
      if (!std::exchange(is_queued[next], true)) queue.push_back(next);
  }
  return x;
}

}  // namespace netsway

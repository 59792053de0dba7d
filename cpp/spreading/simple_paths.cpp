#include "spreading/simple_paths.hpp"

#include "spreading/wide.hpp"

namespace netsway {
namespace {

constexpr NodeId kMostForFullVectors = 256;  // nodes
constexpr std::size_t kWidestVector = 8;     // doubles; unite_scaled needs a multiple of it
constexpr std::size_t kEndingSteps = 4;      // beside its edges

// z becomes the union of the independent chances z and p.
void unite(double& z, double p) { z = z * (1 - p) + p; }

std::size_t full_width(NodeId n, std::size_t length) {
  if (n > kMostForFullVectors || length <= 1) return 0;
  return tiles_of(n, kWidestVector) * kWidestVector;
}

Csr step_weights(const SpreadingModel& model) {
  const Csr& links = model.links;
  std::vector<double> weights(links.edge_count());
  for (EdgeId e = 0; e < weights.size(); ++e)
    weights[e] = links.weights[e] * model.node_weights[links.heads[e]];
  return links.with_weights(std::move(weights)).without_zeros();
}

}  // namespace

SimplePaths::Plan::Plan(const SpreadingModel& model)
    : steps(step_weights(model)),
      ratios(model.ratios),
      width(full_width(steps.n, ratios.size())),
      last_steps(steps.n * width) {
  if (width == 0) return;
  for (NodeId v = 0; v < steps.n; ++v) {
    steps.for_edges(v, [&](NodeId t, double w) { last_steps[v * width + t] = w * ratios.back(); });
    last_steps[v * width + v] = 1;
  }
}

void SimplePaths::solve(std::span<const NodeId> source, NodeId removed, Isa isa) {
  const Csr& graph = plan_.steps;
  const std::size_t length = plan_.ratios.size();
  removed_ = removed;
  enter(source[0], 1);
  while (!path_.empty()) {
    Frame& last = path_.back();
    const std::size_t depth = path_.size() - 1;
    if (length == 0 || last.next == graph.offsets[last.node + 1]) {
      leave(isa);
      continue;
    }
    const NodeId v = graph.heads[last.next];
    const double chance = graph.weights[last.next++] * plan_.ratios[depth];
    if (on_path_[v] || v == removed) continue;
    if (depth + 2 < length)
      enter(v, chance);
    else
      add_ending(levels_[depth], v, chance, isa);
  }
  if (plan_.width) levels_[0].rescan();
}

void SimplePaths::enter(NodeId u, double chance) {
  if (levels_.size() == path_.size())
    levels_.emplace_back(std::max<std::size_t>(plan_.steps.n, plan_.width));
  SparseVector& z = levels_[path_.size()];
  z.clear();
  std::fill_n(z.data(), plan_.width, 0);
  path_.push_back({u, plan_.steps.offsets[u], chance});
  on_path_[u] = true;
}

void SimplePaths::leave(Isa isa) {
  const Frame last = path_.back();
  path_.pop_back();
  on_path_[last.node] = false;
  SparseVector& a = levels_[path_.size()];
  a.at(last.node) = 1;
  if (path_.empty()) return;
  SparseVector& z = levels_[path_.size() - 1];
  steps_.add(a.support().size() + kNodeSteps);
  if (plan_.width) return wide::unite_scaled[isa](z.data(), a.data(), last.chance, plan_.width);
  for (NodeId t : a.support()) unite(z.at(t), last.chance * a[t]);
}

void SimplePaths::add_ending(SparseVector& z, NodeId v, double chance, Isa isa) {
  steps_.add(plan_.steps.degree(v) + kEndingSteps);
  if (const std::size_t width = plan_.width)
    return wide::unite_scaled[isa](z.data(), &plan_.last_steps[v * width], chance, width);
  unite(z.at(v), chance);
  if (plan_.ratios.size() == 1) return;
  const double onward = chance * plan_.ratios.back();
  plan_.steps.for_edges(v, [&](NodeId t, double w) { unite(z.at(t), onward * w); });
}

}  // namespace netsway

#include "spreading/walks.hpp"

#include <array>
#include <numeric>

#include "graph/build.hpp"
#include "runtime/require.hpp"

namespace netsway {
namespace {

// A neighbour of more nodes than this says little about their likeness, so only a few of those
// nodes are looked at.
constexpr std::size_t kHub = 256;
constexpr std::size_t kHubSiblings = 8;

constexpr std::size_t kRowOverhead = 8;       // what a row costs beside its edges, in edges
constexpr std::size_t kFrontierOverhead = 2;  // the same, when pushing is weighed against pulling
constexpr std::size_t kPushPenalty = 6;       // the cost of an edge pushed, in edges pulled
constexpr std::size_t kStepsPerPush = 8;

Csr renumbered(const Csr& graph, const std::vector<NodeId>& order) {
  const Csr moved = subgraph(graph, order);
  if (!moved.uniform()) return moved;
  return moved.with_weights(std::vector<double>(moved.edge_count(), 1));
}

// The node not yet placed that shares most neighbours with the quad, or kNoNode. Of two equal
// overlaps, it prefers the node that brings fewer new neighbours.
NodeId best_overlap(const Csr& graph, const SparseVector& overlap,
                    const std::vector<char>& placed) {
  NodeId best = kNoNode;
  double best_score = 0;
  for (NodeId u : overlap.support()) {
    if (placed[u]) continue;
    const double score = overlap[u] * overlap[u] / (graph.degree(u) + kRowOverhead);
    if (score > best_score) {
      best_score = score;
      best = u;
    }
  }
  return best;
}

}  // namespace

// Greedy: the next node is the one with most neighbours among those of the current quad, which
// also makes the next quad start near this one.
std::vector<NodeId> overlap_order(const Csr& graph) {
  const Csr in = graph.reversed();
  std::vector<NodeId> by_degree(graph.n);
  std::vector<NodeId> order;
  std::iota(by_degree.begin(), by_degree.end(), 0);
  std::ranges::stable_sort(by_degree, std::greater{}, [&](NodeId u) { return graph.degree(u); });
  std::vector<char> placed(graph.n);
  NodeSet covered(graph.n);       // the neighbours of the current quad
  SparseVector overlap(graph.n);  // how many of those each node has
  Steps steps;
  for (auto busiest = by_degree.begin(); order.size() < graph.n;) {
    NodeId pick = best_overlap(graph, overlap, placed);
    if (pick == kNoNode) {
      while (placed[*busiest]) ++busiest;
      pick = *busiest;
    }
    if (order.size() % kQuad == 0) {
      covered.clear();
      overlap.clear();
    }
    placed[pick] = true;
    order.push_back(pick);
    for (NodeId v : graph.neighbours(pick)) {
      if (covered.contains(v)) continue;
      covered.insert(v);
      // Of a hub's neighbours, look at a few from this node on.
      auto siblings = in.neighbours(v);
      if (siblings.size() > kHub) {
        siblings = {std::ranges::lower_bound(siblings, pick), siblings.end()};
        siblings = siblings.first(std::min<std::size_t>(siblings.size(), kHubSiblings));
      }
      steps.add(siblings.size());
      for (NodeId u : siblings) overlap.at(u) += 1;
    }
  }
  return order;
}

WalkPlan::WalkPlan(const SpreadingModel& model)
    : order(model.order),
      place(places_in(order, model.links.n)),
      links(renumbered(model.links, order)),
      scale(tiles_of(links.n, kQuad) * kQuad),
      ratios(model.ratios),
      equal_links(model.links.uniform()) {
  const double link = equal_links && links.edge_count() ? model.links.weights[0] : 1;
  for (NodeId u = 0; u < links.n; ++u) scale[u] = link * model.node_weights[order[u]];
  links.reversed();  // once, before the threads ask for it
  if (!equal_links) return;

  SparseVector rows_of(links.n);  // a bit for each row of the quad that has this neighbour
  std::array<std::vector<NodeId>, kQuadClasses> classes;
  quad_starts.push_back(0);
  for (std::size_t first = 0; first < links.n; first += kQuad) {
    check_stop();
    for (std::size_t r = 0; r < kQuad && first + r < links.n; ++r)
      for (NodeId v : links.neighbours(first + r)) rows_of.at(v) += 1 << r;
    for (NodeId v : rows_of.support()) classes[static_cast<int>(rows_of[v]) - 1].push_back(v);
    rows_of.clear();
    for (auto& members : classes) {
      quad_heads.insert(quad_heads.end(), members.begin(), members.end());
      quad_starts.push_back(quad_heads.size());
      members.clear();
    }
  }
}

template <class Real>
Walks<Real>::Walks(const Plan& plan)
    : plan_(plan),
      in_(plan.links.reversed()),
      now_(plan.scale.size() * kLanes),
      next_(now_.size()),
      scale_(plan.scale),
      present_(scale_.size(), 1),
      reached_(plan.links.n) {}

// The arrays hold a times the weights of the step into the node, ready to be united. The last
// level has no such step.
template <class Real>
void Walks<Real>::solve(std::span<const NodeId> targets, NodeId removed, Isa isa) {
  clear();
  const NodeId gone = removed == kNoNode ? kNoNode : plan_.place[removed];
  if (gone != kNoNode) scale_[gone] = present_[gone] = 0;
  for (std::size_t depth = plan_.ratios.size() + 1; depth-- > 0;) {
    WalkLevel<Real> level{now_.data(), next_.data(), present_.data(), 1};
    if (depth > 0) {
      level.scale = scale_.data();
      level.factor = plan_.ratios[depth - 1];
    }
    everywhere_ = everywhere_ || !frontier_is_small();
    if (everywhere_) {
      pull_all(level, isa);
    } else {
      push_frontier(level, isa);
    }
    for (std::size_t lane = 0; lane < targets.size(); ++lane) {
      const NodeId t = plan_.place[targets[lane]];
      next_[t * kLanes + lane] = level.scale[t] * level.factor;
      reached_.insert(t);
    }
    now_.swap(next_);
  }
  if (gone != kNoNode) {
    scale_[gone] = plan_.scale[gone];
    present_[gone] = 1;
  }
}

template <class Real>
void Walks<Real>::clear() {
  for (auto* lanes : {&now_, &next_}) {
    if (everywhere_)
      std::ranges::fill(*lanes, 0);
    else
      for (NodeId u : reached_.members()) std::fill_n(&(*lanes)[u * kLanes], kLanes, 0);
  }
  reached_.clear();
  everywhere_ = false;
}

template <class Real>
bool Walks<Real>::frontier_is_small() const {
  std::size_t edges = 0;
  for (NodeId v : reached_.members()) edges += in_.degree(v) + kFrontierOverhead;
  return kPushPenalty * edges <= in_.edge_count() + kFrontierOverhead * in_.n;
}

template <class Real>
void Walks<Real>::push_frontier(const WalkLevel<Real>& level, Isa isa) {
  const auto frontier = reached_.members();
  for (NodeId u : frontier) std::fill_n(level.to + u * kLanes, kLanes, 0);
  for (NodeId v : frontier) {
    steps_.add(kStepsPerPush * (in_.degree(v) + 1));
    in_.for_edges(v, [&](NodeId u, double link) {
      if constexpr (std::is_same_v<Real, float>)
        wide::unite_singles[isa](level.to + u * kLanes, level.from + v * kLanes, link, kLanes);
      else
        wide::unite_scaled[isa](level.to + u * kLanes, level.from + v * kLanes, link, kLanes);
      reached_.insert(u);
    });
  }
  for (NodeId u : reached_.members()) {
    const Real factor = level.scale[u] * level.factor;
    for (Real& a : std::span(level.to + u * kLanes, kLanes)) {
      a *= factor;
      if constexpr (std::is_same_v<Real, float>) a = a < static_cast<Real>(kLeastSingle) ? 0 : a;
    }
  }
}

template <class Real>
void Walks<Real>::pull_all(const WalkLevel<Real>& level, Isa isa) {
  constexpr std::size_t kStretch = 256;  // quads between looks at the stop flag
  const std::size_t count = scale_.size() / kQuad;
  const EdgeId* starts = plan_.equal_links ? plan_.quad_starts.data() : nullptr;
  const WalkLinks links{plan_.links, starts, plan_.quad_heads.data()};
  for (std::size_t first = 0; first < count; first += kStretch) {
    check_stop();
    const std::size_t last = std::min(first + kStretch, count);
    if constexpr (std::is_same_v<Real, float>)
      wide::walk_singles[isa](level, links, first, last);
    else
      wide::walk_doubles[isa](level, links, first, last);
  }
}

template class Walks<float>;
template class Walks<double>;

}  // namespace netsway

#include "spreading/walks.hpp"

#include <array>
#include <numeric>

#include "graph/build.hpp"
#include "runtime/require.hpp"

namespace netsway {
namespace {

constexpr std::size_t kHub = 256;  // a neighbour of more nodes says little about their likeness

std::vector<NodeId> places(const std::vector<NodeId>& order) {
  require_below(order, order.size(), "no such node");
  std::vector<NodeId> place(order.size(), kNoNode);
  for (NodeId i = 0; i < order.size(); ++i) place[order[i]] = i;
  require_below(place, order.size(), "the order must hold each node once");
  return place;
}

bool has_equal_weights(const Csr& graph) {
  return std::all_of(graph.weights, graph.weights + graph.edge_count(),
                     [&](double w) { return w == graph.weights[0]; });
}

Csr renumbered(const Csr& graph, const std::vector<NodeId>& place) {
  require(place.size() == graph.n, "the order must hold each node once");
  const bool equal = has_equal_weights(graph);
  std::vector<NodeId> tails, heads;
  std::vector<double> weights;
  for (NodeId u = 0; u < graph.n; ++u)
    graph.for_edges(u, [&](NodeId v, double w) {
      tails.push_back(place[u]);
      heads.push_back(place[v]);
      weights.push_back(equal ? 1 : w);
    });
  return from_edges(graph.n, tails, heads, weights, Combine::sum);
}

}  // namespace

// Greedy: the next node is the one with most neighbours among those of the current quad, which
// also makes the next quad start near this one.
std::vector<NodeId> overlap_order(const Csr& graph) {
  const Csr in = graph.reversed();
  std::vector<NodeId> by_degree(graph.n), order;
  std::iota(by_degree.begin(), by_degree.end(), 0);
  std::ranges::stable_sort(by_degree, std::greater{}, [&](NodeId u) { return graph.degree(u); });
  std::vector<char> placed(graph.n);
  NodeSet covered(graph.n);
  SparseVector overlap(graph.n);
  Steps steps;
  for (auto busiest = by_degree.begin(); order.size() < graph.n;) {
    NodeId pick = kNoNode;
    double most = 0;
    for (NodeId u : overlap.support()) {
      // Of two equal overlaps, prefer the node that brings fewer new neighbours.
      const double score = placed[u] ? 0 : overlap[u] * overlap[u] / (graph.degree(u) + 8);
      if (score > most) most = score, pick = u;
    }
    while (pick == kNoNode && placed[*busiest]) ++busiest;
    if (pick == kNoNode) pick = *busiest;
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
        siblings = siblings.first(std::min<std::size_t>(siblings.size(), 8));
      }
      steps.add(siblings.size());
      for (NodeId u : siblings) overlap.at(u) += 1;
    }
  }
  return order;
}

Walks::Plan::Plan(const SpreadingModel& model)
    : order(model.order),
      place(places(order)),
      links(renumbered(model.links, place)),
      scale(tiles_of(links.n, kQuad) * kQuad),
      ratios(model.ratios),
      equal_links(has_equal_weights(model.links)) {
  const double link = equal_links && links.edge_count() ? model.links.weights[0] : 1;
  for (NodeId u = 0; u < links.n; ++u) scale[u] = link * model.node_weights[order[u]];
  links.reversed();  // once, before the threads ask for it
  if (!equal_links) return;

  SparseVector rows_of(links.n);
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

Walks::Walks(const Plan& plan)
    : plan_(plan),
      in_(plan.links.reversed()),
      now_(plan.scale.size() * kLanes),
      next_(now_.size()),
      scale_(plan.scale),
      ones_(scale_.size(), 1),
      reached_(plan.links.n) {}

// The arrays hold a times the weights of the step into the node, ready to be united. The last
// level has no such step.
void Walks::solve(std::span<const NodeId> targets, NodeId removed, Isa isa) {
  clear();
  const NodeId gone = removed == kNoNode ? kNoNode : plan_.place[removed];
  if (gone != kNoNode) scale_[gone] = ones_[gone] = 0;
  for (std::size_t l = plan_.ratios.size() + 1; l-- > 0;) {
    const WalkLevel level{now_.data(), next_.data(), l ? scale_.data() : ones_.data(),
                          l ? plan_.ratios[l - 1] : 1};
    everywhere_ = everywhere_ || !frontier_is_small();
    everywhere_ ? pull_all(level, isa) : push_frontier(level, isa);
    for (std::size_t lane = 0; lane < targets.size(); ++lane) {
      const NodeId t = plan_.place[targets[lane]];
      next_[t * kLanes + lane] = level.scale[t] * level.factor;
      reached_.insert(t);
    }
    now_.swap(next_);
  }
  if (gone != kNoNode) scale_[gone] = plan_.scale[gone], ones_[gone] = 1;
}

void Walks::clear() {
  for (auto* lanes : {&now_, &next_}) {
    if (everywhere_)
      std::ranges::fill(*lanes, 0);
    else
      for (NodeId u : reached_.members()) std::fill_n(&(*lanes)[u * kLanes], kLanes, 0);
  }
  reached_.clear();
  everywhere_ = false;
}

bool Walks::frontier_is_small() const {
  std::size_t edges = 0;
  for (NodeId v : reached_.members()) edges += in_.degree(v) + 2;
  return 6 * edges <= in_.edge_count() + 2 * std::size_t{in_.n};
}

void Walks::push_frontier(const WalkLevel& level, Isa isa) {
  const auto frontier = reached_.members();
  for (NodeId u : frontier) std::fill_n(level.to + u * kLanes, kLanes, 0);
  for (NodeId v : frontier) {
    steps_.add(8 * in_.degree(v) + 8);
    in_.for_edges(v, [&](NodeId u, double link) {
      wide::unite_scaled[isa](level.to + u * kLanes, level.from + v * kLanes, link, kLanes);
      reached_.insert(u);
    });
  }
  for (NodeId u : reached_.members()) {
    const double factor = level.scale[u] * level.factor;
    for (double& a : std::span(level.to + u * kLanes, kLanes)) a *= factor;
  }
}

void Walks::pull_all(const WalkLevel& level, Isa isa) {
  constexpr std::size_t kStretch = 256;
  const std::size_t count = plan_.equal_links ? scale_.size() / kQuad : plan_.links.n;
  for (std::size_t first = 0; first < count; first += kStretch) {
    check_stop();
    const std::size_t last = std::min(first + kStretch, count);
    if (plan_.equal_links)
      wide::walk_quads[isa](level, plan_.quad_starts.data(), plan_.quad_heads.data(), first, last);
    else
      wide::walk_rows[isa](level, plan_.links, first, last);
  }
}

}  // namespace netsway

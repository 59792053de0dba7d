#include "lric/cascade.hpp"

#include <utility>

#include "lric/voters.hpp"

namespace netsway {

CascadeGraph::CascadeGraph(const Csr& graph, const CascadeRule& rule)
    : out(graph), max_steps(rule.max_steps), timed(max_steps < graph.n), minimal(rule.minimal) {
  require_thresholds(graph, rule.thresholds);
  const auto load = [&](double weight, NodeId j) {
    return static_cast<Load>(std::min(weight / rule.thresholds[j], 1.0) * kLoadPerThreshold);
  };
  for (EdgeId e = 0; e < out.edge_count(); ++e) loads.push_back(load(out.weights[e], out.heads[e]));
  const Csr in = graph.reversed();
  in_offsets.assign(in.offsets, in.offsets + in.n + 1);
  for (NodeId j = 0; j < in.n; ++j) {
    check_stop();
    in.for_edges(j, [&](NodeId i, double weight) { in_edges.emplace_back(load(weight, j), i); });
    std::sort(in_edges.begin() + in_offsets[j], in_edges.end(), std::greater{});
  }
}

// Scattered updates bound this loop, so vectors would gain little. Continuing one cascade for all
// the members of a group, as credits.cpp does, saves more.
void Cascade::push(NodeId u, std::vector<char>& active, std::vector<NodeId>& order) {
  constexpr std::size_t kStepsPerEdge = 2;  // to push it, and to take it back
  constexpr std::size_t kStepsPerPush = 8;
  steps.add(kStepsPerEdge * graph_.out.degree(u) + kStepsPerPush);
  // Local pointers stay in registers, though a store of a char may alias any member.
  const NodeId* heads = graph_.out.heads;
  const CascadeGraph::Load* loads = graph_.loads.data();
  CascadeGraph::Load* load = load_.data();
  char* is_active = active.data();
  for (EdgeId e = graph_.out.offsets[u], end = graph_.out.offsets[u + 1]; e < end; ++e) {
    const NodeId v = heads[e];
    load[v] += loads[e];
    const bool is_full = load[v] >= CascadeGraph::kFull;
    // `&` makes one branch that is seldom taken, where `&&` would make two that are hard to
    // predict.
    if (is_full & !is_active[v]) {
      is_active[v] = true;
      order.push_back(v);
    }
  }
}

void Cascade::unpush(NodeId u) {
  for (EdgeId e = graph_.out.offsets[u], end = graph_.out.offsets[u + 1]; e < end; ++e)
    load_[graph_.out.heads[e]] -= graph_.loads[e];
}

std::span<const NodeId> Cascade::add(NodeId seed) {
  const std::size_t mark = order_.size();
  marks_.push_back(mark);
  seeds_.push_back(seed);
  const auto activate = [&](NodeId v) {
    if (!std::exchange(active_[v], true)) order_.push_back(v);
  };
  if (graph_.timed) {
    for (NodeId v : replay(seeds_, step_ends_)) activate(v);
  } else {
    activate(seed);
    for (std::size_t i = mark; i < order_.size(); ++i) push(order_[i], active_, order_);
  }
  return std::span(order_).subspan(mark);
}

void Cascade::take_back() {
  for (; order_.size() > marks_.back(); order_.pop_back()) {
    active_[order_.back()] = false;
    if (!graph_.timed) unpush(order_.back());
  }
  marks_.pop_back();
  seeds_.pop_back();
}

std::span<const NodeId> Cascade::replay(std::span<const NodeId> seeds,
                                        std::vector<std::size_t>& ends) {
  replayed_.clear();
  for (NodeId seed : seeds)
    if (!std::exchange(replay_active_[seed], true)) replayed_.push_back(seed);
  ends.assign(1, replayed_.size());
  std::size_t pushed = 0;
  while (ends.size() <= graph_.max_steps && pushed < replayed_.size()) {
    while (pushed < ends.back()) push(replayed_[pushed++], replay_active_, replayed_);
    ends.push_back(replayed_.size());
  }
  while (pushed > 0) unpush(replayed_[--pushed]);
  for (NodeId v : replayed_) replay_active_[v] = false;
  return replayed_;
}

std::vector<double> cascade_steps(const Csr& graph, const CascadeRule& rule,
                                  const std::vector<NodeId>& seeds) {
  require_below(seeds, graph.n, "no such node");
  const CascadeGraph prepared(graph, rule);
  Cascade cascade(prepared);
  std::vector<std::size_t> ends;
  const auto order = cascade.replay(seeds, ends);
  constexpr double kNever = -1;
  std::vector<double> steps(graph.n, kNever);
  std::size_t i = 0;
  for (std::size_t step = 0; step < ends.size(); ++step)
    for (; i < ends[step]; ++i) steps[order[i]] = step;
  return steps;
}

}  // namespace netsway

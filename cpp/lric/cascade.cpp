#include "lric/cascade.hpp"

#include <utility>

#include "lric/voters.hpp"

namespace netsway {

CascadeGraph::CascadeGraph(const Csr& graph, const CascadeRule& rule)
    : out(graph), max_steps(rule.max_steps), timed(max_steps < graph.n), minimal(rule.minimal) {
  require_thresholds(graph, rule.thresholds);
  const auto load = [&](double weight, NodeId j) {
    return static_cast<Load>(std::min(weight / rule.thresholds[j], 1.0) * 0x1p60);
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

void Cascade::push(NodeId u, std::vector<char>& active, std::vector<NodeId>& order) {
  steps.add(2 * g_.out.degree(u) + 8);
  const NodeId* heads = g_.out.heads;
  const CascadeGraph::Load* loads = g_.loads.data();
  CascadeGraph::Load* load = load_.data();
  char* is_active = active.data();
  for (EdgeId e = g_.out.offsets[u], end = g_.out.offsets[u + 1]; e < end; ++e) {
    const NodeId v = heads[e];
    if (((load[v] += loads[e]) >= CascadeGraph::kFull) & !is_active[v]) {
      is_active[v] = true;
      order.push_back(v);
    }
  }
}

void Cascade::unpush(NodeId u) {
  for (EdgeId e = g_.out.offsets[u], end = g_.out.offsets[u + 1]; e < end; ++e)
    load_[g_.out.heads[e]] -= g_.loads[e];
}

std::span<const NodeId> Cascade::add(NodeId seed) {
  const std::size_t mark = order_.size();
  marks_.push_back(mark);
  seeds_.push_back(seed);
  const auto activate = [&](NodeId v) {
    if (!std::exchange(active_[v], true)) order_.push_back(v);
  };
  if (g_.timed) {
    for (NodeId v : replay(seeds_, ends_)) activate(v);
  } else {
    activate(seed);
    for (std::size_t i = mark; i < order_.size(); ++i) push(order_[i], active_, order_);
  }
  return std::span(order_).subspan(mark);
}

void Cascade::take_back() {
  for (; order_.size() > marks_.back(); order_.pop_back()) {
    active_[order_.back()] = false;
    if (!g_.timed) unpush(order_.back());
  }
  marks_.pop_back();
  seeds_.pop_back();
}

std::span<const NodeId> Cascade::replay(std::span<const NodeId> seeds,
                                        std::vector<std::size_t>& ends) {
  replayed_.clear();
  for (NodeId seed : seeds)
    if (!std::exchange(seen_[seed], true)) replayed_.push_back(seed);
  ends.assign(1, replayed_.size());
  std::size_t pushed = 0;
  while (ends.size() <= g_.max_steps && pushed < replayed_.size()) {
    while (pushed < ends.back()) push(replayed_[pushed++], seen_, replayed_);
    ends.push_back(replayed_.size());
  }
  while (pushed > 0) unpush(replayed_[--pushed]);
  for (NodeId v : replayed_) seen_[v] = false;
  return replayed_;
}

std::vector<double> cascade_steps(const Csr& graph, const CascadeRule& rule,
                                  const std::vector<NodeId>& seeds) {
  require_below(seeds, graph.n, "no such node");
  const CascadeGraph prepared(graph, rule);
  Cascade cascade(prepared);
  std::vector<std::size_t> ends;
  const auto order = cascade.replay(seeds, ends);
  std::vector<double> steps(graph.n, -1);
  for (std::size_t step = 0, i = 0; step < ends.size(); ++step)
    for (; i < ends[step]; ++i) steps[order[i]] = step;
  return steps;
}

}  // namespace netsway

// Flow betweenness (Freeman, Borgatti and White 1991): the maximum flow lost without a node.
//
// Only a node that carries flow can be missed, and nothing is solved afresh for it. Cut it into an
// entrance, which holds its inflow, and an exit, which lacks its outflow: the loss is what cannot
// be rerouted from the one to the other through the residual graph.
//
// Augmenting paths are sought from both ends, growing the smaller side, so that a search that
// fails stops at the nearer bottleneck.
#include <cmath>

#include "distance/distance.hpp"
#include "graph/build.hpp"
#include "graph/sparse_vector.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr double kDust = 1e-13;  // of the amount in question: what rounding leaves behind

struct Network {
  Csr arcs;  // each edge and its opposite; the weights are capacities, perhaps 0
  std::vector<EdgeId> opposite;
  bool undirected;
};

class FlowLosses {
 public:
  explicit FlowLosses(const Network& network)
      : net_(network),
        g_(network.arcs),
        flow_(g_.edge_count()),
        sides_{Side(g_.n), Side(g_.n)},
        carriers_(g_.n) {}

  void operator()(Block& block) {
    const auto losses = block.output(0, g_.n);
    for (std::size_t pair = block.first; pair < block.last; ++pair) {
      const NodeId s = pair / g_.n, t = pair % g_.n;
      if (s == t || (net_.undirected && s > t)) continue;
      while (augment(s, t, kUnlimited) > 0) continue;
      for (const auto& [e, before] : log_) carriers_.insert(g_.heads[e]);
      for (NodeId v : carriers_.members())
        if (v != s && v != t) losses[v] += loss_without(v);
      carriers_.clear();
      undo_to(0);
    }
  }

 private:
  static constexpr double kUnlimited = 1e308;
  static constexpr EdgeId kRoot = ~EdgeId{0};

  struct Side {
    explicit Side(NodeId n) : reached(n), via(n) {}
    NodeSet reached;
    std::vector<EdgeId> via;  // the arc from the node that it was reached from
    std::size_t next = 0;
  };

  double loss_without(NodeId v) {
    double carried = 0;
    for (EdgeId e = g_.offsets[v]; e < g_.offsets[v + 1]; ++e) carried += std::max(flow_[e], 0.0);
    const std::size_t mark = log_.size();
    double lost = carried;
    for (double moved = 1; moved > 0 && lost > kDust * carried; lost -= moved)
      moved = augment(v, v, lost);
    undo_to(mark);
    return lost > kDust * carried ? lost : 0;
  }

  // The arcs of a cut node may only give their flow back.
  double room(EdgeId e, bool at_cut) const {
    const double capacity = at_cut ? 0 : g_.weights[e];
    const double left = capacity - flow_[e];
    return left > kDust * std::abs(flow_[e]) ? left : 0;
  }

  // Side 0 grows from `from` along the arcs, and side 1 from `to` against them.
  EdgeId along(int side, EdgeId e) const { return side == 0 ? e : net_.opposite[e]; }

  double augment(NodeId from, NodeId to, double most) {
    for (int side : {0, 1}) {
      sides_[side].reached.clear();
      sides_[side].next = 0;
      sides_[side].reached.insert(side == 0 ? from : to);
      sides_[side].via[side == 0 ? from : to] = kRoot;
    }
    const NodeId cut = from == to ? from : kNoNode;
    for (std::size_t effort[2] = {};;) {
      for (const Side& side : sides_)
        if (side.next == side.reached.members().size()) return 0;
      const auto cost = [&](int side) {
        const NodeId u = sides_[side].reached.members()[sides_[side].next];
        return u == cut ? 0 : effort[side] + g_.degree(u);
      };
      const int side = cost(1) < cost(0);
      Side &near = sides_[side], &far = sides_[1 - side];
      effort[side] = cost(side);
      const NodeId u = near.reached.members()[near.next++];
      steps_.add(g_.degree(u) + 1);
      for (EdgeId e = g_.offsets[u]; e < g_.offsets[u + 1]; ++e) {
        const NodeId v = g_.heads[e];
        if (near.reached.contains(v) || room(along(side, e), u == cut) == 0) continue;
        near.reached.insert(v);
        near.via[v] = e;
        if (far.reached.contains(v)) return send_through(v, cut, most);
      }
    }
  }

  double send_through(NodeId meeting, NodeId cut, double amount) {
    path_.clear();
    for (int side : {0, 1})
      for (NodeId v = meeting; sides_[side].via[v] != kRoot;) {
        const EdgeId e = sides_[side].via[v];
        v = g_.heads[net_.opposite[e]];
        path_.push_back(along(side, e));
        amount = std::min(amount, room(path_.back(), v == cut));
      }
    for (EdgeId e : path_) {
      log_.emplace_back(e, flow_[e]);
      flow_[net_.opposite[e]] = -(flow_[e] += amount);
    }
    return amount;
  }

  void undo_to(std::size_t mark) {
    for (; log_.size() > mark; log_.pop_back())
      flow_[net_.opposite[log_.back().first]] = -(flow_[log_.back().first] = log_.back().second);
  }

  const Network& net_;
  const Csr& g_;
  std::vector<double> flow_;  // opposite arcs hold opposite values
  std::vector<std::pair<EdgeId, double>> log_;
  Side sides_[2];
  std::vector<EdgeId> path_;
  NodeSet carriers_;
  Steps steps_;
};

}  // namespace

Job flow_losses(const Csr& graph, bool undirected) {
  const Csr both = symmetrized(graph, Combine::max).first;
  std::vector<double> capacities;
  std::vector<EdgeId> opposite, next(both.offsets, both.offsets + both.n);
  for (NodeId u = 0; u < both.n; ++u)
    for (NodeId v : both.neighbours(u)) {
      capacities.push_back(graph.weight(u, v));
      opposite.push_back(next[v]++);
    }
  return make_job<FlowLosses>(
      {std::size_t{graph.n} * graph.n, graph.n, graph.n},
      Network{both.with_weights(std::move(capacities)), std::move(opposite), undirected});
}

}  // namespace netsway

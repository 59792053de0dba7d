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
  std::vector<EdgeId> opposite;  // of each arc
  bool undirected;
};

// A unit is an ordered pair of a source s and a sink t.
class FlowLosses {
 public:
  explicit FlowLosses(const Network& network)
      : network_(network),
        arcs_(network.arcs),
        flow_(arcs_.edge_count()),
        sides_{Side(arcs_.n), Side(arcs_.n)},
        carriers_(arcs_.n) {}

  void operator()(Block& block) {
    const auto losses = block.output(0, arcs_.n);
    for (std::size_t pair = block.first; pair < block.last; ++pair) {
      const NodeId s = pair / arcs_.n;
      const NodeId t = pair % arcs_.n;
      if (s == t || (network_.undirected && s > t)) continue;
      while (augment(s, t, kUnlimited) > 0) continue;
      for (const auto& [e, before] : undo_log_) carriers_.insert(arcs_.heads[e]);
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
    std::size_t next = 0;     // the first of `reached` whose arcs have not been followed
  };

  double loss_without(NodeId v) {
    double carried = 0;
    for (EdgeId e = arcs_.offsets[v]; e < arcs_.offsets[v + 1]; ++e)
      carried += std::max(flow_[e], 0.0);
    const std::size_t mark = undo_log_.size();
    double lost = carried;
    while (lost > kDust * carried) {
      const double rerouted = augment(v, v, lost);
      if (!(rerouted > 0)) break;
      lost -= rerouted;
    }
    undo_to(mark);
    return lost > kDust * carried ? lost : 0;
  }

  // The arcs of a cut node may only give their flow back.
  double spare_capacity(EdgeId e, bool at_cut) const {
    const double capacity = at_cut ? 0 : arcs_.weights[e];
    const double left = capacity - flow_[e];
    return left > kDust * std::abs(flow_[e]) ? left : 0;
  }

  // Side 0 grows from `from` along the arcs, and side 1 from `to` against them.
  EdgeId arc_of(int side, EdgeId e) const { return side == 0 ? e : network_.opposite[e]; }

  // Sends up to `most` along one path, and returns how much that was. If `from` is `to`, the path
  // leads from the entrance of that cut node to its exit.
  double augment(NodeId from, NodeId to, double most) {
    for (int side : {0, 1}) {
      const NodeId root = side == 0 ? from : to;
      sides_[side].reached.clear();
      sides_[side].next = 0;
      sides_[side].reached.insert(root);
      sides_[side].via[root] = kRoot;
    }
    const NodeId cut = from == to ? from : kNoNode;
    std::size_t effort[2] = {};  // the arcs that each side has looked at
    while (true) {
      for (const Side& side : sides_)
        if (side.next == side.reached.members().size()) return 0;
      const auto cost = [&](int side) {
        const NodeId u = sides_[side].reached.members()[sides_[side].next];
        return u == cut ? 0 : effort[side] + arcs_.degree(u);
      };
      const int side = cost(1) < cost(0) ? 1 : 0;
      Side& near = sides_[side];
      Side& far = sides_[1 - side];
      effort[side] = cost(side);
      const NodeId u = near.reached.members()[near.next++];
      steps_.add(arcs_.degree(u) + 1);
      for (EdgeId e = arcs_.offsets[u]; e < arcs_.offsets[u + 1]; ++e) {
        const NodeId v = arcs_.heads[e];
        if (near.reached.contains(v) || spare_capacity(arc_of(side, e), u == cut) == 0) continue;
        near.reached.insert(v);
        near.via[v] = e;
        if (far.reached.contains(v)) return send_through(v, cut, most);
      }
    }
  }

  // Sends what fits of `amount` along the path on which the sides have met, and returns that.
  double send_through(NodeId meeting, NodeId cut, double amount) {
    path_.clear();
    for (int side : {0, 1}) {
      for (NodeId v = meeting; sides_[side].via[v] != kRoot;) {
        const EdgeId e = sides_[side].via[v];
        v = arcs_.heads[network_.opposite[e]];
        path_.push_back(arc_of(side, e));
        amount = std::min(amount, spare_capacity(path_.back(), v == cut));
      }
    }
    for (EdgeId e : path_) {
      undo_log_.emplace_back(e, flow_[e]);
      set_flow(e, flow_[e] + amount);
    }
    return amount;
  }

  void set_flow(EdgeId e, double flow) {
    flow_[e] = flow;
    flow_[network_.opposite[e]] = -flow;
  }

  void undo_to(std::size_t mark) {
    while (undo_log_.size() > mark) {
      const auto [e, earlier_flow] = undo_log_.back();
      set_flow(e, earlier_flow);
      undo_log_.pop_back();
    }
  }

  const Network& network_;
  const Csr& arcs_;
  std::vector<double> flow_;  // opposite arcs hold opposite values
  std::vector<std::pair<EdgeId, double>> undo_log_;
  Side sides_[2];
  std::vector<EdgeId> path_;
  NodeSet carriers_;
  Steps steps_;
};

}  // namespace

Job flow_losses(const Csr& graph, bool undirected) {
  const Csr both = symmetrized(graph, Combine::max).first;
  std::vector<double> capacities;
  std::vector<EdgeId> opposite;
  // Rows are sorted and u rises, so the arcs back to u come up in each row's own order.
  std::vector<EdgeId> next(both.offsets, both.offsets + both.n);
  for (NodeId u = 0; u < both.n; ++u) {
    for (NodeId v : both.neighbours(u)) {
      capacities.push_back(graph.weight(u, v));
      opposite.push_back(next[v]++);
    }
  }
  return make_job<FlowLosses>(
      {std::size_t{graph.n} * graph.n, graph.n, graph.n},
      Network{both.with_weights(std::move(capacities)), std::move(opposite), undirected});
}

}  // namespace netsway

// What blocking each node would save, for all nodes at once in each graph of live edges.
#include <numeric>
#include <optional>

#include "epidemic/edge_line.hpp"
#include "graph/sparse_vector.hpp"

namespace netsway {
namespace {

constexpr std::size_t kTotals = 2;  // cells before the gains

std::vector<char> marks_of(const std::vector<NodeId>& nodes, NodeId n) {
  require_below(nodes, n, "no such node");
  std::vector<char> marks(n);
  for (NodeId v : nodes) marks[v] = true;
  return marks;
}

// Blocking a node saves those that can be reached only through it: its subtree in the tree of
// dominators (Xie et al. 2023).
class Dominators {
 public:
  struct Plan {
    Contagion model;
    Hazards hazards;
    std::optional<InEdgeChoice> choice;  // under linear thresholds
    std::vector<NodeId> seeds;
    std::vector<char> is_blocked;
    std::uint64_t seed;
  };

  explicit Dominators(const Plan& plan)
      : p_(plan), g_(plan.model.chances), place_(g_.n, kNoNode), has_chosen_(g_.n), chosen_(g_.n) {}

  void operator()(Block& block) {
    const auto out = block.output(0, kTotals + g_.n);
    for (std::size_t run = block.first; run < block.last; ++run) {
      Fate fate(p_.seed, run);
      explore(fate);
      find_dominators();
      saved_.assign(reached_.size(), 1);
      for (std::size_t k = reached_.size(); k-- > 1;) {
        saved_[dominator_[k]] += saved_[k];
        out[kTotals + reached_[k]] += saved_[k];
        place_[reached_[k]] = kNoNode;
      }
      const double size = reached_.size() - 1;
      out[0] += size;
      out[1] += size * size;
    }
  }

 private:
  // Nodes get places in breadth-first order, after a root that leads to the seeds.
  void explore(Fate& fate) {
    reached_.assign(1, kNoNode);
    dominator_.assign(1, 0);
    other_edges_.clear();
    has_chosen_.clear();
    for (NodeId v : p_.seeds) follow(0, v);
    if (p_.seeds.empty()) follow(0, fate.below(g_.n));
    const double recovery = hazard_of(p_.model.recovery);
    for (NodeId k = 1; k < reached_.size(); ++k) {
      const NodeId u = reached_[k];
      steps_.add(g_.degree(u) + 16);
      if (!p_.choice) {
        p_.hazards.for_live(u, fate.period(recovery), fate,
                            [&](EdgeId e, double) { follow(k, g_.heads[e]); });
        continue;
      }
      for (NodeId v : g_.neighbours(u))
        if (parent_of(v, fate) == u) follow(k, v);
    }
    steps_.add(16);
  }

  NodeId parent_of(NodeId v, Fate& fate) {
    if (!has_chosen_.contains(v)) {
      has_chosen_.insert(v);
      chosen_[v] = p_.choice->parent(v, fate);
    }
    return chosen_[v];
  }

  void follow(NodeId from, NodeId v) {
    if (p_.is_blocked[v]) return;
    if (place_[v] != kNoNode) return void(other_edges_.emplace_back(from, place_[v]));
    place_[v] = reached_.size();
    reached_.push_back(v);
    dominator_.push_back(from);
  }

  // From the tree of the search, each edge lifts its head's dominator to their common ancestor. An
  // ancestor always has the lower place, so the later of the two is the one to climb.
  void find_dominators() {
    for (bool has_changed = true; has_changed;) {
      has_changed = false;
      for (const auto& [tail, head] : other_edges_) {
        NodeId a = tail, b = dominator_[head];
        while (b != 0 && a != b) {
          NodeId& later = a > b ? a : b;
          later = dominator_[later];
        }
        has_changed |= dominator_[head] != b;
        dominator_[head] = b;
      }
      steps_.add(other_edges_.size());
    }
  }

  const Plan& p_;
  const Csr& g_;
  std::vector<NodeId> place_, reached_, dominator_, saved_;
  std::vector<std::pair<NodeId, NodeId>> other_edges_;
  NodeSet has_chosen_;
  std::vector<NodeId> chosen_;
  Steps steps_;
};

// For a random seed and symmetric chances, the mean outbreak is the sum of the squared sizes of the
// components, over n. Blocking a node splits its component into the pieces that it alone joins.
class CutVertices {
 public:
  struct Plan {
    EdgeLine line;
    std::vector<char> is_blocked;
    std::uint64_t seed;
  };

  explicit CutVertices(const Plan& plan)
      : p_(plan), n_(plan.line.n), room_(plan.line.edges.size()), nodes_(n_) {}

  void operator()(Block& block) {
    const auto out = block.output(0, kTotals + n_);
    for (std::size_t run = block.first; run < block.last; ++run) {
      link(draw_live(p_.line, Fate(p_.seed, run), room_));
      double squares = 0;
      for (NodeId root = 0; root < n_; ++root) {
        if (nodes_[root].place || p_.is_blocked[root]) continue;
        search(root);
        const double size = members_.size();
        squares += size * size;
        for (NodeId v : members_) {
          const double rest = size - 1 - nodes_[v].cut_off;
          out[kTotals + v] += (size * size - nodes_[v].cut_squares - rest * rest) / n_;
        }
      }
      out[0] += squares / n_;
      out[1] += squares / n_ * (squares / n_);
    }
  }

 private:
  struct Node {
    NodeId next_link = kNoNode;
    NodeId place = 0;   // in the depth-first search of its component, from 1
    NodeId lowest = 0;  // of the places that an edge from its subtree leads to
    NodeId cut_off = 0;
    double cut_squares = 0;
  };
  struct Link {
    NodeId head, next;
  };

  void link(std::span<const Edge> live) {
    std::ranges::fill(nodes_, Node{});
    links_.clear();
    const auto add = [&](NodeId u, NodeId v) {
      links_.push_back({v, nodes_[u].next_link});
      nodes_[u].next_link = links_.size() - 1;
    };
    for (const auto& [u, v] : live)
      if (!p_.is_blocked[u] && !p_.is_blocked[v]) add(u, v), add(v, u);
  }

  void enter(NodeId v) {
    members_.push_back(v);
    path_.push_back(v);
    nodes_[v].place = nodes_[v].lowest = members_.size();
  }

  // Hopcroft and Tarjan's search.
  void search(NodeId root) {
    members_.clear();
    for (enter(root);;) {
      Node& node = nodes_[path_.back()];
      if (node.next_link != kNoNode) {
        const Link link = links_[node.next_link];
        node.next_link = link.next;
        if (nodes_[link.head].place == 0) enter(link.head);
        node.lowest = std::min(node.lowest, nodes_[link.head].place);
        continue;
      }
      path_.pop_back();
      if (path_.empty()) return;
      Node& parent = nodes_[path_.back()];
      parent.lowest = std::min(parent.lowest, node.lowest);
      if (node.lowest >= parent.place) {
        const NodeId subtree = members_.size() - node.place + 1;
        parent.cut_off += subtree;
        parent.cut_squares += static_cast<double>(subtree) * subtree;
      }
    }
  }

  const Plan& p_;
  NodeId n_;
  std::vector<Edge> room_;
  std::vector<Node> nodes_;
  std::vector<Link> links_;
  std::vector<NodeId> members_, path_;
};

}  // namespace

Job blocking_gains(Contagion model, std::vector<NodeId> seeds, std::vector<NodeId> blocked,
                   std::size_t runs, std::uint64_t seed) {
  require_valid(model);
  const Csr& graph = model.chances;
  require(graph.n > 0 && graph.edge_count() < kNoNode && model.recovery > 0, "bad graph");
  require_below(seeds, graph.n, "no such node");
  const Shape shape{runs, kTotals + graph.n, graph.n};
  auto is_blocked = marks_of(blocked, graph.n);
  if (seeds.empty() && !model.thresholds && model.recovery == 1 && graph.symmetric())
    return make_job<CutVertices>(
        shape, CutVertices::Plan{edge_line(graph, true), std::move(is_blocked), seed});
  std::optional<InEdgeChoice> choice;
  if (model.thresholds) choice.emplace(model);
  return make_job<Dominators>(
      shape, Dominators::Plan{model, Hazards(graph), std::move(choice), std::move(seeds),
                              std::move(is_blocked), seed});
}

}  // namespace netsway

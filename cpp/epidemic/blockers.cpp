// What blocking each node would save, for all nodes at once in each graph of live edges.
#include <numeric>
#include <optional>

#include "epidemic/edge_line.hpp"
#include "graph/sparse_vector.hpp"

namespace netsway {
namespace {

// The parts of the result.
struct Totals {
  static std::size_t count(NodeId n) { return kBeforeGains + n; }

  explicit Totals(std::span<double> cells)
      : sizes(cells[0]), squares(cells[1]), gains(cells.subspan(kBeforeGains)) {}

  static constexpr std::size_t kBeforeGains = 2;

  double& sizes;            // of the outbreaks
  double& squares;          // of those sizes
  std::span<double> gains;  // by node
};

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
      : plan_(plan),
        graph_(plan.model.chances),
        place_(graph_.n, kNoNode),
        has_chosen_(graph_.n),
        chosen_(graph_.n) {}

  void operator()(Block& block) {
    const Totals out(block.output(0, Totals::count(graph_.n)));
    for (std::size_t run = block.first; run < block.last; ++run) {
      Fate fate(plan_.seed, run);
      explore(fate);
      find_dominators();
      saved_.assign(reached_.size(), 1);
      for (std::size_t k = reached_.size(); k-- > 1;) {
        saved_[dominator_[k]] += saved_[k];
        out.gains[reached_[k]] += saved_[k];
        place_[reached_[k]] = kNoNode;
      }
      const double size = reached_.size() - 1;
      out.sizes += size;
      out.squares += size * size;
    }
  }

 private:
  // Nodes get places in breadth-first order, after a root that leads to the seeds.
  void explore(Fate& fate) {
    reached_.assign(1, kNoNode);
    dominator_.assign(1, 0);
    other_edges_.clear();
    has_chosen_.clear();
    for (NodeId v : plan_.seeds) follow(0, v);
    if (plan_.seeds.empty()) follow(0, fate.below(graph_.n));
    const double recovery = hazard_of(plan_.model.recovery);
    for (NodeId k = 1; k < reached_.size(); ++k) {
      const NodeId u = reached_[k];
      steps_.add(graph_.degree(u) + kNodeSteps);
      if (!plan_.choice) {
        plan_.hazards.for_live(u, fate.period(recovery), fate,
                               [&](EdgeId e, double) { follow(k, graph_.heads[e]); });
        continue;
      }
      for (NodeId v : graph_.neighbours(u))
        if (parent_of(v, fate) == u) follow(k, v);
    }
    steps_.add(kNodeSteps);  // for the root
  }

  NodeId parent_of(NodeId v, Fate& fate) {
    if (!has_chosen_.contains(v)) {
      has_chosen_.insert(v);
      chosen_[v] = plan_.choice->parent(v, fate);
    }
    return chosen_[v];
  }

  // Takes a live edge from the place `from` to the node v.
  void follow(NodeId from, NodeId v) {
    if (plan_.is_blocked[v]) return;
    if (place_[v] != kNoNode) {
      other_edges_.emplace_back(from, place_[v]);
      return;
    }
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
        NodeId a = tail;
        NodeId b = dominator_[head];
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

  const Plan& plan_;
  const Csr& graph_;
  std::vector<NodeId> place_;      // by node; kNoNode if it is not reached
  std::vector<NodeId> reached_;    // the node at each place
  std::vector<NodeId> dominator_;  // the place of each place's nearest dominator
  std::vector<NodeId> saved_;      // the size of each place's subtree
  std::vector<std::pair<NodeId, NodeId>> other_edges_;  // between places, outside the search's tree
  NodeSet has_chosen_;          // under linear thresholds, the nodes whose in-edge is drawn
  std::vector<NodeId> chosen_;  // and the tail of that edge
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
      : plan_(plan), n_(plan.line.n), live_(plan.line.edges.size()), nodes_(n_) {}

  void operator()(Block& block) {
    const Totals out(block.output(0, Totals::count(n_)));
    for (std::size_t run = block.first; run < block.last; ++run) {
      link_edges(draw_live(plan_.line, Fate(plan_.seed, run), live_));
      double squares = 0;
      for (NodeId root = 0; root < n_; ++root) {
        if (nodes_[root].place || plan_.is_blocked[root]) continue;
        search(root);
        const double size = members_.size();
        squares += size * size;
        for (NodeId v : members_) {
          const double rest = size - 1 - nodes_[v].cut_off;
          out.gains[v] += (size * size - nodes_[v].cut_squares - rest * rest) / n_;
        }
      }
      const double mean_size = squares / n_;
      out.sizes += mean_size;
      out.squares += mean_size * mean_size;
    }
  }

 private:
  struct Node {
    NodeId next_link = kNoNode;
    NodeId place = 0;        // in the depth-first search of its component, from 1
    NodeId lowest = 0;       // of the places that an edge from its subtree leads to
    NodeId cut_off = 0;      // the nodes in the subtrees that only this node joins to the rest
    double cut_squares = 0;  // the sum of the squared sizes of those subtrees
  };
  struct Link {
    NodeId head;
    NodeId next;
  };

  // Gives each node a linked list of its live edges.
  void link_edges(std::span<const Edge> live) {
    std::ranges::fill(nodes_, Node{});
    links_.clear();
    const auto add = [&](NodeId u, NodeId v) {
      links_.push_back({v, nodes_[u].next_link});
      nodes_[u].next_link = links_.size() - 1;
    };
    for (const auto& [u, v] : live) {
      if (plan_.is_blocked[u] || plan_.is_blocked[v]) continue;
      add(u, v);
      add(v, u);
    }
  }

  void enter(NodeId v) {
    members_.push_back(v);
    path_.push_back(v);
    nodes_[v].place = nodes_[v].lowest = members_.size();
  }

  // Hopcroft and Tarjan's search.
  void search(NodeId root) {
    members_.clear();
    enter(root);
    while (true) {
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

  const Plan& plan_;
  NodeId n_;
  std::vector<Edge> live_;
  std::vector<Node> nodes_;
  std::vector<Link> links_;
  std::vector<NodeId> members_;
  std::vector<NodeId> path_;
};

}  // namespace

Job blocking_gains(Contagion model, std::vector<NodeId> seeds, std::vector<NodeId> blocked,
                   std::size_t runs, std::uint64_t seed) {
  require_valid(model);
  const Csr& graph = model.chances;
  require(graph.n > 0 && graph.edge_count() < kNoNode && model.recovery > 0, "bad graph");
  require_below(seeds, graph.n, "no such node");
  const Shape shape{runs, Totals::count(graph.n), graph.n};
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

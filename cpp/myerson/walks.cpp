// Sums over walks, which may revisit nodes.
#include "myerson/myerson.hpp"
#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr std::size_t kLastEdgeSteps = 8;  // for a node's last edges together, beside one each

struct Problem {
  Csr graph;
  std::vector<double> worth;
};

// A depth-first search. A node collects its share of all that lies below its first visit.
class WalkShares {
 public:
  explicit WalkShares(const Problem& problem) : problem_(problem), visits_(problem.graph.n) {}

  void operator()(Block& block) {
    shares_ = block.output(0, problem_.graph.n);
    for (EdgeId first = block.first; first < block.last; ++first) {
      enter(problem_.graph.tail(first), first, first + 1);
      while (!walk_.empty()) advance();
    }
  }

 private:
  struct Frame {
    NodeId node;
    EdgeId next, end;
    double share;  // of one node, in the walks found so far that begin with the walk up to here
  };

  // Ends the walk by each edge out of its last node.
  void share_last_edges(Frame& last) {
    steps_.add(last.end - last.next + kLastEdgeSteps);
    // A node's share of a walk, if the edge leads to a node already on it, and if to a new one.
    const double if_old = problem_.worth.back() / distinct_;
    const double if_new = problem_.worth.back() / (distinct_ + 1);
    std::size_t new_nodes = 0;
    for (EdgeId e = last.next; e < last.end; ++e) {
      const NodeId v = problem_.graph.heads[e];
      const bool is_new = visits_[v] == 0;  // used as a number, which spares a branch
      new_nodes += is_new;
      shares_[v] += is_new * if_new;
    }
    const std::size_t old_nodes = last.end - last.next - new_nodes;
    last.share += new_nodes * if_new + old_nodes * if_old;
    last.next = last.end;
  }

  void advance() {
    Frame& last = walk_.back();
    if (walk_.size() == problem_.worth.size()) share_last_edges(last);
    if (last.next == last.end) return leave();
    const NodeId v = problem_.graph.heads[last.next++];
    enter(v, problem_.graph.offsets[v], problem_.graph.offsets[v + 1]);
  }

  void enter(NodeId v, EdgeId first, EdgeId last) {
    steps_.add();
    const bool is_new = visits_[v] == 0;
    ++visits_[v];
    distinct_ += is_new;
    const double share = walk_.empty() ? 0 : problem_.worth[walk_.size() - 1] / distinct_;
    walk_.push_back({v, first, last, share});
  }

  void leave() {
    const Frame last = walk_.back();
    walk_.pop_back();
    if (--visits_[last.node] == 0) {
      --distinct_;
      shares_[last.node] += last.share;
    }
    if (!walk_.empty()) walk_.back().share += last.share;
  }

  const Problem& problem_;
  std::vector<std::uint32_t> visits_;  // of the walk to each node
  double distinct_ = 0;                // nodes on the walk
  std::vector<Frame> walk_;
  std::span<double> shares_;
  Steps steps_;
};

}  // namespace

Job walk_shares(const Csr& graph, std::vector<double> worth) {
  require(!worth.empty(), "no length");
  return make_job<WalkShares>({graph.edge_count(), graph.n, graph.n},
                              Problem{graph, std::move(worth)});
}

Job neighbour_sums(const Csr& graph, std::vector<double> values) {
  require(values.size() == graph.n, "one value per node");
  return make_job({graph.n, graph.n}, [graph, values = std::move(values)](Block& block) {
    const auto sums = block.own_output();
    for (NodeId u = block.first; u < block.last; ++u) {
      double sum = 0;
      for (NodeId v : graph.neighbours(u)) sum += values[v];
      sums[u - block.first] = sum;
    }
  });
}

}  // namespace netsway

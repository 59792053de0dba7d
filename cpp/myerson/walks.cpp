// Sums over walks, which may revisit nodes.
#include "myerson/myerson.hpp"
#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

struct Problem {
  Csr graph;
  std::vector<double> worth;
};

// A depth-first search. A node collects its share of all that lies below its first visit.
class WalkShares {
 public:
  explicit WalkShares(const Problem& p) : p_(p), visits_(p.graph.n) {}

  void operator()(Block& block) {
    shares_ = block.output(0, p_.graph.n);
    for (EdgeId first = block.first; first < block.last; ++first) {
      enter(p_.graph.tail(first), first, first + 1);
      while (!walk_.empty()) advance();
    }
  }

 private:
  struct Frame {
    NodeId node;
    EdgeId next, end;
    double share;
  };

  void advance() {
    Frame& last = walk_.back();
    if (walk_.size() == p_.worth.size()) {
      steps_.add(last.end - last.next + 8);
      const double if_old = p_.worth.back() / distinct_, if_new = p_.worth.back() / (distinct_ + 1);
      std::size_t fresh = 0;
      for (EdgeId e = last.next; e < last.end; ++e) {
        const NodeId v = p_.graph.heads[e];
        fresh += !visits_[v];
        shares_[v] += !visits_[v] * if_new;
      }
      last.share += fresh * if_new + (last.end - last.next - fresh) * if_old;
      last.next = last.end;
    }
    if (last.next == last.end) return leave();
    const NodeId v = p_.graph.heads[last.next++];
    enter(v, p_.graph.offsets[v], p_.graph.offsets[v + 1]);
  }

  void enter(NodeId v, EdgeId first, EdgeId last) {
    steps_.add();
    distinct_ += visits_[v]++ == 0;
    walk_.push_back({v, first, last, walk_.empty() ? 0 : p_.worth[walk_.size() - 1] / distinct_});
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

  const Problem& p_;
  std::vector<std::uint32_t> visits_;
  double distinct_ = 0;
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

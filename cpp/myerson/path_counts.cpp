// Counts of simple paths through each node, without visiting their last two edges.
//
// Only a path's first half is credited, so its end need only be counted. For the current prefix,
//
//   exits[v] = v's out-neighbours off the prefix     (made negative if v is on it)
//   pairs[v] = those of them that lead straight back
//
// and the two-edge endings from a next node u number the sum of the positive exits of u's
// neighbours, less pairs[u].
#include <limits>

#include "graph/build.hpp"
#include "myerson/myerson.hpp"
#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

struct Problem {
  Csr out, in, mutual;
  std::size_t length;
};

class FirstHalfCounts {
 public:
  explicit FirstHalfCounts(const Problem& p)
      : p_(p), depth_(p.length - std::min<std::size_t>(2, (p.length + 1) / 2)) {
    for (NodeId v = 0; v < p.out.n; ++v) {
      exits_.push_back(p.out.degree(v));
      pairs_.push_back(p.mutual.degree(v));
    }
  }

  void operator()(Block& block) {
    counts_ = block.output(0, p_.out.n);
    for (EdgeId first = block.first; first < block.last;) {
      const NodeId source = p_.out.tail(first);
      const EdgeId last = std::min(block.last, p_.out.offsets[source + 1]);
      enter(source, first, last);
      while (!path_.empty()) advance();
      first = last;
    }
  }

 private:
  struct Frame {
    NodeId node;
    EdgeId next, end;
    double paths;
  };

  static constexpr std::int32_t kOnPath = std::numeric_limits<std::int32_t>::min();

  bool on_path(NodeId v) const { return exits_[v] < 0; }

  void advance() {
    Frame& last = path_.back();
    if (path_.size() == depth_) {
      for (; last.next < last.end; ++last.next) {
        const NodeId u = p_.out.heads[last.next];
        if (on_path(u)) continue;
        const double paths = endings(u);
        credit(u, depth_, paths);
        last.paths += paths;
      }
    }
    if (last.next == last.end) return leave();
    const NodeId v = p_.out.heads[last.next++];
    if (!on_path(v)) enter(v, p_.out.offsets[v], p_.out.offsets[v + 1]);
  }

  double endings(NodeId u) {
    const auto next = p_.out.neighbours(u);
    steps_.add(next.size() + 1);
    if (depth_ + 1 == p_.length) return exits_[u];
    std::int64_t sum = 0;  // scalar, since vector gathers measured slower
    for (NodeId v : next) sum += std::max(exits_[v], 0);
    return sum - pairs_[u];
  }

  void credit(NodeId v, std::size_t position, double paths) {
    if (2 * position <= p_.length) counts_[v] += 2 * position < p_.length ? paths : paths / 2;
  }

  void enter(NodeId u, EdgeId first, EdgeId last) {
    steps_.add(p_.in.degree(u) + 1);
    path_.push_back({u, first, last, 0});
    exits_[u] += kOnPath;
    for (NodeId v : p_.in.neighbours(u)) --exits_[v];
    for (NodeId v : p_.mutual.neighbours(u)) --pairs_[v];
  }

  void leave() {
    const Frame last = path_.back();
    path_.pop_back();
    exits_[last.node] -= kOnPath;
    for (NodeId v : p_.in.neighbours(last.node)) ++exits_[v];
    for (NodeId v : p_.mutual.neighbours(last.node)) ++pairs_[v];
    credit(last.node, path_.size(), last.paths);
    if (!path_.empty()) path_.back().paths += last.paths;
  }

  const Problem& p_;
  std::size_t depth_;  // edges that are listed
  std::vector<std::int32_t> exits_, pairs_;
  std::vector<Frame> path_;
  std::span<double> counts_;
  Steps steps_;
};

}  // namespace

Job first_half_counts(const Csr& graph, std::size_t length) {
  require(length >= 2 && length < 1u << 31, "bad length");
  return make_job<FirstHalfCounts>(
      {graph.edge_count(), graph.n, graph.n},
      Problem{graph, graph.reversed(),
              mutual_products(graph.with_weights(std::vector<double>(graph.edge_count(), 1))),
              length});
}

}  // namespace netsway

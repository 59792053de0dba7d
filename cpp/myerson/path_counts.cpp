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
  Csr out;
  Csr in;
  Csr mutual;
  std::size_t length;
};

// The last two edges are only counted, or just one if the first half would reach into them.
std::size_t listed_edges(std::size_t length) {
  const std::size_t counted = std::min<std::size_t>(2, (length + 1) / 2);
  return length - counted;
}

// A unit is the first edge of a path.
class FirstHalfCounts {
 public:
  explicit FirstHalfCounts(const Problem& problem)
      : problem_(problem), depth_(listed_edges(problem.length)) {
    for (NodeId v = 0; v < problem.out.n; ++v) {
      exits_.push_back(problem.out.degree(v));
      pairs_.push_back(problem.mutual.degree(v));
    }
  }

  void operator()(Block& block) {
    counts_ = block.output(0, problem_.out.n);
    for (EdgeId first = block.first; first < block.last;) {
      const NodeId source = problem_.out.tail(first);
      const EdgeId last = std::min(block.last, problem_.out.offsets[source + 1]);
      enter(source, first, last);
      while (!path_.empty()) advance();
      first = last;
    }
  }

 private:
  struct Frame {
    NodeId node;
    EdgeId next, end;
    double paths;  // found so far that begin with the prefix up to this node
  };

  static constexpr std::int32_t kOnPath = std::numeric_limits<std::int32_t>::min();

  bool on_path(NodeId v) const { return exits_[v] < 0; }

  void advance() {
    Frame& last = path_.back();
    if (path_.size() == depth_) {
      for (; last.next < last.end; ++last.next) {
        const NodeId u = problem_.out.heads[last.next];
        if (on_path(u)) continue;
        const double paths = endings(u);
        credit(u, depth_, paths);
        last.paths += paths;
      }
    }
    if (last.next == last.end) return leave();
    const NodeId v = problem_.out.heads[last.next++];
    if (!on_path(v)) enter(v, problem_.out.offsets[v], problem_.out.offsets[v + 1]);
  }

  // The number of ways to end the path from u. It takes one load for each path that is one edge
  // short. Vector gathers do not help: they are slower than these scalar loads.
  double endings(NodeId u) {
    const auto next = problem_.out.neighbours(u);
    steps_.add(next.size() + 1);
    if (depth_ + 1 == problem_.length) return exits_[u];
    std::int64_t sum = 0;
    for (NodeId v : next) sum += std::max(exits_[v], 0);
    return sum - pairs_[u];
  }

  void credit(NodeId v, std::size_t position, double paths) {
    if (2 * position > problem_.length) return;
    const bool is_middle = 2 * position == problem_.length;
    counts_[v] += is_middle ? paths / 2 : paths;
  }

  void enter(NodeId u, EdgeId first, EdgeId last) {
    steps_.add(problem_.in.degree(u) + 1);
    path_.push_back({u, first, last, 0});
    exits_[u] += kOnPath;
    for (NodeId v : problem_.in.neighbours(u)) --exits_[v];
    for (NodeId v : problem_.mutual.neighbours(u)) --pairs_[v];
  }

  void leave() {
    const Frame last = path_.back();
    path_.pop_back();
    exits_[last.node] -= kOnPath;
    for (NodeId v : problem_.in.neighbours(last.node)) ++exits_[v];
    for (NodeId v : problem_.mutual.neighbours(last.node)) ++pairs_[v];
    credit(last.node, path_.size(), last.paths);
    if (!path_.empty()) path_.back().paths += last.paths;
  }

  const Problem& problem_;
  std::size_t depth_;  // edges that are listed
  std::vector<std::int32_t> exits_;
  std::vector<std::int32_t> pairs_;
  std::vector<Frame> path_;
  std::span<double> counts_;
  Steps steps_;
};

}  // namespace

Job first_half_counts(const Csr& graph, std::size_t length) {
  require(length >= 2 && length < kNodeLimit, "bad length");
  return make_job<FirstHalfCounts>(
      {graph.edge_count(), graph.n, graph.n},
      Problem{graph, graph.reversed(),
              mutual_products(graph.with_weights(std::vector<double>(graph.edge_count(), 1))),
              length});
}

}  // namespace netsway

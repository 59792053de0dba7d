// Each node's share of the paths through it, estimated by random descent.
//
// A draw picks a length and the node's position, and grows the two arms of a path from there. It
// stands for 1 / its own chance (Knuth 1975), so the mean is unbiased whatever guides the steps.
// They are guided by the number of walks that go on from each edge and never turn straight back.
// Nearly all of those are simple, so the draws are nearly equal, and a few hundred do.
#include <numeric>

#include "myerson/myerson.hpp"
#include "runtime/random.hpp"
#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr EdgeId kNoEdge = ~EdgeId{0};
constexpr std::size_t kStepsPerEdge = 16;  // of a drawn path

// The cells of the result for each node.
enum Cell { kSum, kSquares, kUnit, kCells };

EdgeId edge_between(const Csr& graph, NodeId u, NodeId v) {
  const auto row = graph.neighbours(u);
  const auto place = std::ranges::lower_bound(row, v);
  if (place == row.end() || *place != v) return kNoEdge;
  return graph.offsets[u] + (place - row.begin());
}

// The walks of k edges that begin with each edge, as running sums along each row.
class Guide {
 public:
  Guide(const Csr& g, std::size_t longest, bool simple) : graph(g), back(g.edge_count(), kNoEdge) {
    if (simple) {
      for (NodeId u = 0; u < g.n; ++u) {
        for (EdgeId e = g.offsets[u]; e < g.offsets[u + 1]; ++e)
          back[e] = edge_between(g, g.heads[e], u);
      }
    }
    for (std::size_t k = 1; k <= longest; ++k) {
      check_stop();
      std::vector<double> sums(g.edge_count());
      for (NodeId u = 0; u < g.n; ++u) {
        double sum = 0;
        for (EdgeId e = g.offsets[u]; e < g.offsets[u + 1]; ++e) {
          sum += walks_from(g.heads[e], k - 1, back[e]);
          sums[e] = sum;
        }
      }
      running_.push_back(std::move(sums));
    }
  }

  // The number of walks of k edges that begin with edge e of node u.
  double walks_along(NodeId u, EdgeId e, std::size_t k) const {
    return e == kNoEdge ? 0 : running_[k - 1][e] - walks_before(u, e, k);
  }
  // The number of walks of k edges from u that do not begin with `barred`.
  double walks_from(NodeId u, std::size_t k, EdgeId barred = kNoEdge) const {
    return k == 0 ? 1 : walks_before(u, graph.offsets[u + 1], k) - walks_along(u, barred, k);
  }
  // The first edge of the walk that `pick` points at, which lies in [0, walks_from(u, k, barred)).
  EdgeId first_edge(NodeId u, std::size_t k, EdgeId barred, double pick) const {
    if (barred != kNoEdge && pick >= walks_before(u, barred, k)) pick += walks_along(u, barred, k);
    const double* sums = running_[k - 1].data();
    const double* first = sums + graph.offsets[u];
    // A binary search with no branch to mispredict.
    for (std::size_t count = graph.degree(u); count > 1; count -= count / 2)
      first += first[count / 2 - 1] <= pick ? count / 2 : 0;
    return first - sums;
  }

  Csr graph;
  std::vector<EdgeId> back;  // the edge that turns straight back, where that is barred

 private:
  // The number of walks of k edges that begin with an edge of u before e.
  double walks_before(NodeId u, EdgeId e, std::size_t k) const {
    return e == graph.offsets[u] ? 0 : running_[k - 1][e - 1];
  }

  std::vector<std::vector<double>> running_;
};

struct Problem {
  std::shared_ptr<const Guide> onward, backward;
  std::vector<double> worth;
  bool simple;
  std::size_t samples;
  std::uint64_t seed;
};

class Descents {
 public:
  explicit Descents(const Problem& problem) : problem_(problem) {}

  void operator()(Block& block) {
    auto out = block.own_output(kCells).begin();
    for (NodeId v = block.first; v < block.last; ++v, out += kCells) {
      const double all = list_shapes(v);
      out[kUnit] = all;
      Random random(problem_.seed, v);
      for (std::size_t k = 0; all > 0 && k < problem_.samples; ++k) {
        const double pick = random.uniform() * all;
        const Shape& shape = *std::partition_point(
            shapes_.begin(), shapes_.end() - 1, [&](const Shape& s) { return s.running <= pick; });
        const double draw = descend(v, shape, random) / shape.walks;
        out[kSum] += draw;
        out[kSquares] += draw * draw;
      }
    }
  }

 private:
  // The lengths of the two arms, and about how many paths have them.
  struct Shape {
    std::size_t behind, ahead;
    double walks;
    double running;  // the worth of the walks of this shape and all before it
  };

  // Lists the shapes of the paths through v, and returns about what all those paths are worth.
  double list_shapes(NodeId v) {
    shapes_.clear();
    double running = 0;
    for (std::size_t length = 1; length < problem_.worth.size(); ++length) {
      if (!(problem_.worth[length] > 0)) continue;
      for (std::size_t behind = 0; behind <= length; ++behind) {
        const double walks = count_walks(v, behind, length - behind);
        steps_.add(problem_.backward->graph.degree(v) + 1);
        if (walks > 0) {
          running += walks * problem_.worth[length];
          shapes_.push_back({behind, length - behind, walks, running});
        }
      }
    }
    return running;
  }

  // The walks that have so many edges behind v, and so many ahead.
  double count_walks(NodeId v, std::size_t behind, std::size_t ahead) const {
    const Guide& onward = *problem_.onward;
    const Guide& backward = *problem_.backward;
    if (behind == 0) return onward.walks_from(v, ahead);
    double walks = 0;
    for (EdgeId e = backward.graph.offsets[v]; e < backward.graph.offsets[v + 1]; ++e) {
      const EdgeId turning_back = barred(v, backward.graph.heads[e]);
      walks += backward.walks_along(v, e, behind) * onward.walks_from(v, ahead, turning_back);
    }
    return walks;
  }

  // The edge by which a path that came to v from `behind` may not leave, or kNoEdge.
  EdgeId barred(NodeId v, NodeId behind) const {
    return problem_.simple ? edge_between(problem_.onward->graph, v, behind) : kNoEdge;
  }

  // The node's part of one random walk's worth, over the chance of that walk.
  double descend(NodeId v, const Shape& shape, Random& random) {
    steps_.add(kStepsPerEdge * (shape.behind + shape.ahead));
    path_.assign(1, v);
    double stands_for = grow(*problem_.backward, v, shape.behind, kNoEdge, random);
    if (stands_for > 0) {
      const EdgeId barred_edge = shape.behind > 0 ? barred(v, path_[1]) : kNoEdge;
      stands_for *= grow(*problem_.onward, v, shape.ahead, barred_edge, random);
    }
    if (problem_.simple || stands_for == 0) return stands_for / path_.size();
    // A walk that holds v several times can be drawn at each of those positions.
    const double visits = std::ranges::count(path_, v);
    std::ranges::sort(path_);
    const auto distinct_nodes = std::unique(path_.begin(), path_.end()) - path_.begin();
    return stands_for / visits / distinct_nodes;
  }

  // Adds an arm of so many edges from u to the path. Returns 1 / its chance, or 0 if it fails.
  double grow(const Guide& guide, NodeId u, std::size_t edges, EdgeId barred_edge, Random& random) {
    double stands_for = 1;
    for (std::size_t k = edges; k > 0; --k) {
      const double all = guide.walks_from(u, k, barred_edge);
      if (!(all > 0)) return 0;
      const EdgeId e = guide.first_edge(u, k, barred_edge, random.uniform() * all);
      const double along_edge = guide.walks_along(u, e, k);
      u = guide.graph.heads[e];
      barred_edge = guide.back[e];
      if (!(along_edge > 0) || (problem_.simple && std::ranges::find(path_, u) != path_.end()))
        return 0;
      stands_for *= all / along_edge;
      path_.push_back(u);
    }
    return stands_for;
  }

  const Problem& problem_;
  std::vector<Shape> shapes_;
  std::vector<NodeId> path_;
  Steps steps_;
};

}  // namespace

Job sampled_shares(const Csr& graph, std::vector<double> worth, bool simple, std::size_t samples,
                   std::uint64_t seed) {
  require(!worth.empty(), "no lengths");
  const auto guide = [&](const Csr& g) {
    return std::make_shared<const Guide>(g, worth.size() - 1, simple);
  };
  const auto onward = guide(graph);
  const auto backward = graph.symmetric() ? onward : guide(graph.reversed());
  return make_job<Descents>({graph.n, kCells * std::size_t{graph.n}},
                            Problem{onward, backward, std::move(worth), simple, samples, seed});
}

}  // namespace netsway

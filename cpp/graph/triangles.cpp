#include "graph/triangles.hpp"

#include <utility>

#include "graph/rows.hpp"
#include "runtime/memory.hpp"
#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

// Each edge points to its busier end. Then no node has more than sqrt(2 m) edges out, and each
// triangle is found once, from its least busy corner (Chiba and Nishizeki 1985).
Csr towards_hubs(const Csr& graph) {
  CsrBuilder upward;
  upward.reserve(graph.edge_count() / 2);
  for (NodeId u = 0; u < graph.n; ++u) {
    for (NodeId v : graph.neighbours(u))
      if (std::pair(graph.degree(u), u) < std::pair(graph.degree(v), v)) upward.add(v, 1);
    upward.end_row();
  }
  return upward.finish();
}

struct Problem {
  Csr upward;
  std::vector<double> values;
};

class TriangleSums {
 public:
  explicit TriangleSums(const Problem& problem) : problem_(problem), is_in_row_(problem.upward.n) {}

  void operator()(Block& block) {
    const auto sums = block.output(0, problem_.upward.n);
    const auto& value = problem_.values;
    for (NodeId u = block.first; u < block.last; ++u) {
      const auto row = problem_.upward.neighbours(u);
      if (row.size() < 2) continue;
      for (NodeId v : row) {
        is_in_row_[v] = true;
        prefetch(problem_.upward.neighbours(v).data());
      }
      for (NodeId v : row) {
        steps_.add(problem_.upward.degree(v) + 1);
        for (NodeId w : problem_.upward.neighbours(v)) {
          if (!is_in_row_[w]) continue;
          sums[u] += value[v] + value[w];
          sums[v] += value[u] + value[w];
          sums[w] += value[u] + value[v];
        }
      }
      for (NodeId v : row) is_in_row_[v] = false;
    }
  }

 private:
  const Problem& problem_;
  std::vector<char> is_in_row_;
  Steps steps_;
};

}  // namespace

Job triangle_sums(const Csr& graph, std::vector<double> values) {
  require(values.size() == graph.n, "one value per node");
  return make_job<TriangleSums>({graph.n, graph.n, graph.n},
                                Problem{towards_hubs(graph), std::move(values)});
}

// The edges of a detour may be dropped too, but only for something shorter still. So no distance
// changes.
Csr without_detoured_edges(const Csr& lengths, double margin) {
  require(margin >= 0, "bad margin");
  std::vector<double> kept(lengths.weights, lengths.weights + lengths.edge_count());
  for_row_ranges(lengths, [&](NodeId first, NodeId last) {
    std::vector<double> detour(lengths.n);  // stays 0 at the nodes that are no neighbours
    Steps steps;
    for (NodeId u = first; u < last; ++u) {
      lengths.for_edges(u, [&](NodeId v, double length) { detour[v] = length; });
      lengths.for_edges(u, [&](NodeId x, double) {
        steps.add(lengths.degree(x));
        const double so_far = detour[x];
        lengths.for_edges(
            x, [&](NodeId v, double rest) { detour[v] = std::min(detour[v], so_far + rest); });
      });
      for (EdgeId e = lengths.offsets[u]; e < lengths.offsets[u + 1]; ++e) {
        const double shortest = std::exchange(detour[lengths.heads[e]], 0);
        if (shortest + margin < kept[e]) kept[e] = 0;
      }
    }
  });
  return lengths.with_weights(std::move(kept)).without_zeros();
}

}  // namespace netsway

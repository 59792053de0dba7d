#include "graph/algebra.hpp"

#include <cmath>
#include <limits>

#include "graph/build.hpp"
#include "graph/rows.hpp"
#include "graph/union_find.hpp"
#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {

std::vector<double> multiply(const Csr& graph, std::span<const double> x) {
  require(x.size() == graph.n, "one value per node");
  auto y = large_vector<double>(graph.n);
  for_row_ranges(graph, [&](NodeId first, NodeId last) {
    sum_rows(graph, x.data(), first, last, [&](NodeId u, double sum) { y[u] = sum; });
  });
  return y;
}

std::vector<double> column_sums(const Csr& graph) {
  auto sums = large_vector<double>(graph.n);
  for (EdgeId e = 0; e < graph.edge_count(); ++e) sums[graph.heads[e]] += graph.weights[e];
  return sums;
}

std::vector<NodeId> components(const Csr& graph) {
  auto parent = large_vector<NodeId>(graph.n);
  for (NodeId v = 0; v < graph.n; ++v) parent[v] = v;
  const bool symmetric = graph.known_symmetric();
  Steps steps;
  for (NodeId u = 0; u < graph.n; ++u) {
    for (NodeId v : graph.neighbours(u)) {
      if (symmetric && v > u) break;  // that edge comes again from v
      join(parent.data(), u, v);
    }
    steps.add(graph.degree(u));
  }
  // Parents are replaced by the numbers of the components. A node's parent comes before it, and so
  // already holds its number.
  NodeId count = 0;
  for (NodeId v = 0; v < graph.n; ++v) {
    const bool is_root = parent[v] == v;
    parent[v] = is_root ? count++ : parent[parent[v]];
  }
  return parent;
}

// Row i of the factor has an entry in each column on the way from a neighbour of i up the
// elimination tree (Liu 1986). A column of c entries costs c^2.
double elimination_work(const Csr& graph, const std::vector<NodeId>& order, double most) {
  const std::vector<NodeId> place = places_in(order, graph.n);
  std::vector<NodeId> parent(graph.n, kNoNode);  // in the elimination tree
  std::vector<NodeId> last_row(graph.n);         // that has an entry in each column
  std::vector<NodeId> entries(graph.n);          // of each column so far
  double work = 0;
  Steps steps;
  for (NodeId i = 0; i < graph.n && work <= most; ++i) {
    last_row[i] = i;
    for (NodeId v : graph.neighbours(order[i])) {
      for (NodeId k = place[v]; k < i && last_row[k] != i; k = parent[k]) {
        if (parent[k] == kNoNode) parent[k] = i;
        last_row[k] = i;
        work += 2.0 * entries[k] + 1;  // (c + 1)^2 - c^2
        ++entries[k];
        steps.add();
      }
    }
  }
  return work;
}

std::vector<double> sum_of_powers(const Csr& graph, std::span<const double> scale, double factor,
                                  std::span<const double> b, std::size_t most_terms) {
  constexpr double kRoundingError = std::numeric_limits<double>::epsilon() / 2;
  constexpr std::size_t kMostTerms = 100'000;
  require(most_terms <= kMostTerms, "too many terms");
  require(scale.empty() || scale.size() == b.size(), "one scale for each node");
  std::vector<double> sum(b.begin(), b.end());
  std::vector<double> term = sum;
  Steps steps;
  for (std::size_t count = 0; count < most_terms; ++count) {
    for (std::size_t v = 0; v < scale.size(); ++v) term[v] *= scale[v];
    term = multiply(graph, term);
    bool matters = false;
    for (std::size_t v = 0; v < sum.size(); ++v) {
      steps.add();
      term[v] *= factor;
      sum[v] += term[v];
      matters |= std::abs(term[v]) > kRoundingError * std::abs(sum[v]);
    }
    if (!matters) return sum;
  }
  return {};
}

}  // namespace netsway

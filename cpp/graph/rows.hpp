// Passes over all rows of a graph, outside any job.
#pragma once

#include <algorithm>

#include "graph/csr.hpp"
#include "runtime/scheduler.hpp"

namespace netsway {

// Calls body(first, last) at once for ranges of rows that take about equally long.
template <class Body>
void for_row_ranges(const Csr& graph, Body body) {
  constexpr std::size_t kEdgesPerRow = 6;  // a row's end is a mispredicted branch
  const auto work_before = [&](NodeId u) { return graph.offsets[u] + kEdgesPerRow * u; };
  const std::size_t parts = parts_for(graph.edge_count());
  // By bisection, the first row that has this part's share of the work before it.
  const auto start = [&](std::size_t part) {
    const std::size_t goal = work_before(graph.n) * part / parts;
    NodeId low = 0;
    NodeId high = graph.n;
    while (low < high) {
      const NodeId middle = low + (high - low) / 2;
      if (work_before(middle) < goal) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  };
  for_parts(parts, [&](std::size_t part) { body(start(part), start(part + 1)); });
}

// Calls take(u, the sum of weight * x[head] over u's edges) for each row of the range.
//
// Rows are short, and the loop's mispredicted end would leave the loads from `x` waiting one
// behind the other. So a stretch of edges is first gathered with no regard to rows.
template <class Take>
void sum_rows(const Csr& graph, const double* x, NodeId first, NodeId last, Take take) {
  constexpr std::size_t kStretch = 1024;  // edges; the buffer stays in the first cache
  const bool uniform = graph.uniform();
  const double common_weight = uniform && graph.edge_count() > 0 ? graph.weights[0] : 1;
  double terms[kStretch];
  double sum = 0;
  NodeId u = first;
  for (EdgeId from = graph.offsets[first]; u < last; from += kStretch) {
    const std::size_t count = std::min(kStretch, graph.offsets[last] - from);
    const NodeId* heads = graph.heads + from;
    if (uniform)
      for (std::size_t k = 0; k < count; ++k) terms[k] = x[heads[k]];
    else
      for (std::size_t k = 0; k < count; ++k) terms[k] = graph.weights[from + k] * x[heads[k]];
    for (std::size_t k = 0; u < last; ++u) {
      const std::size_t row_end = graph.offsets[u + 1] - from;
      const std::size_t stop = std::min(row_end, count);
      for (; k < stop; ++k) sum += terms[k];
      if (row_end > count) break;  // the row goes on in the next stretch
      take(u, common_weight * sum);
      sum = 0;
    }
  }
}

}  // namespace netsway

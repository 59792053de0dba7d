#include "graph/build.hpp"

#include <limits>
#include <numeric>
#include <unordered_map>

#include "runtime/random.hpp"
#include "runtime/require.hpp"
#include "runtime/scheduler.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

double combined(double a, double b, Combine how) {
  return how == Combine::sum ? a + b : how == Combine::min ? std::min(a, b) : std::max(a, b);
}

using Row = std::vector<std::pair<NodeId, double>>;

// A short row is sorted by counting who comes before whom, which has no branch to mispredict.
void sort_row(Row& row, Row& spare) {
  constexpr std::size_t kShort = 32;
  if (std::ranges::is_sorted(row)) return;
  if (row.size() <= kShort) {
    std::int32_t heads[kShort];
    const int size = row.size();
    for (int i = 0; i < size; ++i) heads[i] = row[i].first;
    spare.resize(size);
    int ranks = 0;
    for (int i = 0; i < size; ++i) {
      int rank = 0;
      for (int k = 0; k < size; ++k) rank += heads[k] < heads[i];
      spare[rank] = row[i];
      ranks += rank;
    }
    if (2 * ranks == size * (size - 1)) return row.swap(spare);  // no head came twice
  }
  std::ranges::sort(row);
}

struct Rows {
  std::vector<EdgeId> ends;  // of what each row holds so far
  std::vector<NodeId> heads;
  std::vector<double> weights;
};

// Places the edges out of [first, last). They go in batches, whose cache misses overlap.
void place_edges(NodeId first, NodeId last, const std::vector<NodeId>& tails,
                 const std::vector<NodeId>& heads, const std::vector<double>& weights, Rows& rows) {
  constexpr std::size_t kBatch = 128;
  std::size_t own[kBatch], slots[kBatch];
  for (std::size_t begin = 0; begin < tails.size(); begin += kBatch) {
    check_stop();
    std::size_t count = 0;
    for (std::size_t i = begin; i < std::min(begin + kBatch, tails.size()); ++i) {
      own[count] = i;
      count += tails[i] - first < last - first;
    }
    for (std::size_t k = 0; k < count; ++k) prefetch(&rows.ends[tails[own[k]]]);
    for (std::size_t k = 0; k < count; ++k) {
      prefetch(&rows.heads[slots[k] = rows.ends[tails[own[k]]]++]);
      if (!weights.empty()) prefetch(&rows.weights[slots[k]]);
    }
    for (std::size_t k = 0; k < count; ++k) {
      rows.heads[slots[k]] = heads[own[k]];
      if (!weights.empty()) rows.weights[slots[k]] = weights[own[k]];
    }
  }
}

// Returns where the row ends.
EdgeId write_merged(const Row& row, EdgeId start, Combine parallel, Rows& rows) {
  EdgeId end = start;
  for (const auto& [v, w] : row) {
    if (end > start && rows.heads[end - 1] == v) {
      rows.weights[end - 1] = combined(rows.weights[end - 1], w, parallel);
    } else {
      rows.heads[end] = v;
      rows.weights[end++] = w;
    }
  }
  return end;
}

}  // namespace

Csr from_edges(NodeId n, const std::vector<NodeId>& tails, const std::vector<NodeId>& heads,
               const std::vector<double>& weights, Combine parallel) {
  require(n < 1u << 31, "too many nodes");
  require(tails.size() == heads.size() && (weights.empty() || tails.size() == weights.size()),
          "lengths differ");
  require_below(tails, n, "no such node");
  require_within(weights, 0.0, std::numeric_limits<double>::max(), "bad weight");

  auto starts = large_vector<EdgeId>(n + 1);
  for (std::size_t i = 0; i < tails.size(); ++i) {
    if (i + 32 < tails.size()) prefetch(&starts[tails[i + 32] + 1]);
    ++starts[tails[i] + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Rows rows{starts, large_vector<NodeId>(tails.size()), large_vector<double>(tails.size())};
  const std::size_t parts = parts_for(tails.size());
  for_parts(parts, [&](std::size_t part) {
    const NodeId first = n * part / parts, last = n * (part + 1) / parts;
    place_edges(first, last, tails, heads, weights, rows);
    Row row, spare;
    Steps steps;
    for (NodeId u = first; u < last; ++u) {
      row.clear();
      for (EdgeId e = starts[u]; e < starts[u + 1]; ++e)
        if (const double w = weights.empty() ? 1 : rows.weights[e]; rows.heads[e] != u && w > 0)
          row.emplace_back(rows.heads[e], w);
      steps.add(row.size());
      sort_row(row, spare);
      rows.ends[u] = write_merged(row, starts[u], parallel, rows);
    }
  });

  // Close the gaps that merging left, moving each unbroken stretch of rows at once.
  EdgeId kept = 0;
  for (NodeId u = 0; u < n;) {
    const EdgeId from = starts[u], shift = from - kept;
    do starts[u] -= shift;
    while (++u < n && starts[u] == rows.ends[u - 1]);
    const EdgeId to = rows.ends[u - 1];
    if (shift)
      std::copy(rows.heads.begin() + from, rows.heads.begin() + to, rows.heads.begin() + kept);
    if (shift)
      std::copy(rows.weights.begin() + from, rows.weights.begin() + to,
                rows.weights.begin() + kept);
    kept += to - from;
  }
  rows.heads.resize(starts[n] = kept);
  rows.weights.resize(kept);
  return {std::move(starts), std::move(rows.heads), std::move(rows.weights)};
}

std::pair<Csr, std::size_t> symmetrized(const Csr& graph, Combine opposite) {
  const Csr in = graph.reversed();
  CsrBuilder both;
  both.reserve(graph.edge_count() * (graph.symmetric() ? 1 : 2));
  std::size_t differing = 0;
  Steps steps;
  for (NodeId u = 0; u < graph.n; ++u) {
    steps.add(graph.degree(u) + in.degree(u));
    for (EdgeId a = graph.offsets[u], b = in.offsets[u];;) {
      const NodeId v = a < graph.offsets[u + 1] ? graph.heads[a] : kNoNode;
      const NodeId x = b < in.offsets[u + 1] ? in.heads[b] : kNoNode;
      if (v < x) {
        both.add(v, graph.weights[a++]);
      } else if (x < v) {
        both.add(x, in.weights[b++]);
      } else if (v != kNoNode) {
        differing += u < v && graph.weights[a] != in.weights[b];
        both.add(v, combined(graph.weights[a++], in.weights[b++], opposite));
      } else {
        break;
      }
    }
    both.end_row();
  }
  return {both.finish(true), differing};
}

std::vector<NodeId> first_twins(const Csr& graph) {
  const Csr in = graph.reversed();
  const auto key = [](NodeId v, int side) { return Random(side, v).bits(); };
  const auto alike = [](const Csr& g, NodeId u, NodeId v) {
    return g.degree(u) == g.degree(v) && std::ranges::all_of(g.neighbours(u), [&](NodeId x) {
             return std::ranges::binary_search(g.neighbours(v), x == v ? u : x);
           });
  };
  std::vector<NodeId> first(graph.n);
  std::unordered_map<std::uint64_t, NodeId> seen;
  Steps steps;
  for (NodeId u = 0; u < graph.n; ++u) {
    steps.add(8 * (graph.degree(u) + in.degree(u) + 8));
    std::uint64_t apart = 0;
    for (NodeId v : graph.neighbours(u)) apart += key(v, 0);
    for (NodeId v : in.neighbours(u)) apart += key(v, 1);
    first[u] = u;
    for (const std::uint64_t hash : {apart, apart + key(u, 0) + key(u, 1)}) {
      const NodeId v = seen.emplace(hash, u).first->second;
      if (v != u && alike(graph, u, v) && alike(in, u, v)) first[u] = first[v];
    }
  }
  return first;
}

Csr mutual_products(const Csr& graph) {
  const Csr in = graph.reversed();
  CsrBuilder mutual;
  for (NodeId u = 0; u < graph.n; ++u) {
    EdgeId e = in.offsets[u];
    graph.for_edges(u, [&](NodeId v, double forth) {
      while (e < in.offsets[u + 1] && in.heads[e] < v) ++e;
      if (e < in.offsets[u + 1] && in.heads[e] == v) mutual.add(v, forth * in.weights[e]);
    });
    mutual.end_row();
  }
  return mutual.finish();
}

}  // namespace netsway

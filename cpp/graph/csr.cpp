#include "graph/csr.hpp"

#include <atomic>
#include <limits>
#include <numeric>

#include "runtime/require.hpp"
#include "runtime/scheduler.hpp"
#include "runtime/stop.hpp"

namespace netsway {

namespace {

bool all_equal(const std::vector<double>& values) {
  return std::ranges::adjacent_find(values, std::not_equal_to{}) == values.end();
}

}  // namespace

// Graphs that differ only in their weights share this.
struct Csr::Structure {
  std::vector<EdgeId> offsets;
  std::vector<NodeId> heads;
};

struct Csr::Storage {
  std::shared_ptr<const Structure> structure;
  std::vector<double> weights;
  // Atomics and no lock, which a fork could leave held. Threads that race both do the work.
  std::atomic<bool> symmetric = false;
  bool uniform = true;
  std::atomic<const Csr*> reversed = nullptr;

  ~Storage() { delete reversed.load(); }
};

Csr::Csr(std::vector<EdgeId> row_offsets, std::vector<NodeId> edge_heads,
         std::vector<double> edge_weights, bool is_symmetric)
    : CsrView{} {
  require(!row_offsets.empty() && row_offsets.size() <= kNodeLimit, "bad number of nodes");
  require(row_offsets.front() == 0 && row_offsets.back() == edge_heads.size() &&
              std::ranges::is_sorted(row_offsets),
          "offsets must rise from 0 to the number of edges");
  adopt(std::make_shared<Structure>(Structure{std::move(row_offsets), std::move(edge_heads)}),
        std::move(edge_weights));
  storage_->symmetric = is_symmetric;
  const std::size_t parts = parts_for(edge_count());
  for_parts(parts, [&](std::size_t part) {
    const NodeId first = n * part / parts;
    const NodeId last = n * (part + 1) / parts;
    for (NodeId u = first; u < last; ++u) {
      for (EdgeId e = offsets[u]; e < offsets[u + 1]; ++e) {
        const bool is_in_order = e == offsets[u] || heads[e - 1] < heads[e];
        require(heads[e] < n && heads[e] != u && is_in_order,
                "a row must list other nodes in increasing order");
      }
    }
  });
}

void Csr::adopt(std::shared_ptr<const Structure> structure, std::vector<double> edge_weights) {
  require(edge_weights.size() == structure->heads.size(), "one weight per edge");
  require_within(edge_weights, 0.0, std::numeric_limits<double>::max(),
                 "weights must be finite, and 0 or more");
  n = static_cast<NodeId>(structure->offsets.size() - 1);
  offsets = structure->offsets.data();
  heads = structure->heads.data();
  storage_ = std::make_shared<Storage>();
  storage_->structure = std::move(structure);
  storage_->uniform = all_equal(edge_weights);
  storage_->weights = std::move(edge_weights);
  weights = storage_->weights.data();
}

EdgeId Csr::edge(NodeId u, NodeId v) const {
  return std::lower_bound(heads + offsets[u], heads + offsets[u + 1], v) - heads;
}

double Csr::weight(NodeId u, NodeId v) const {
  const EdgeId e = edge(u, v);
  return e < offsets[u + 1] && heads[e] == v ? weights[e] : 0;
}

NodeId Csr::tail(EdgeId e) const {
  return static_cast<NodeId>(std::upper_bound(offsets, offsets + n, e) - offsets - 1);
}

Csr Csr::reversed() const {
  if (storage_->symmetric) return *this;
  if (const Csr* known = storage_->reversed) return *known;

  // A counting sort by head. Counts stand two places up, so that starts[v + 1] is where row v
  // begins. Filling the row moves that on to its end, which leaves `starts` as the offsets.
  auto starts = large_vector<EdgeId>(n + 2);
  Steps steps;
  const Structure& structure = *storage_->structure;
  for (NodeId v : structure.heads) {
    ++starts[v + 2];
    steps.add();
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  auto tails = large_vector<NodeId>(edge_count());
  auto in_weights = large_vector<double>(edge_count());
  for (NodeId u = 0; u < n; ++u) {
    steps.add(degree(u));
    for_edges(u, [&](NodeId v, double w) {
      const EdgeId slot = starts[v + 1]++;
      tails[slot] = u;
      in_weights[slot] = w;
    });
  }
  starts.pop_back();
  if (starts == structure.offsets && tails == structure.heads && in_weights == storage_->weights) {
    storage_->symmetric = true;
    return *this;
  }
  auto made =
      std::make_unique<const Csr>(std::move(starts), std::move(tails), std::move(in_weights));
  const Csr* stored = nullptr;  // becomes another thread's result, if that came first
  if (storage_->reversed.compare_exchange_strong(stored, made.get())) return *made.release();
  return *stored;
}

Csr Csr::with_weights(std::vector<double> new_weights) const {
  Csr other = *this;
  other.adopt(storage_->structure, std::move(new_weights));
  other.storage_->symmetric = storage_->symmetric && other.uniform();
  return other;
}

bool Csr::known_symmetric() const { return storage_->symmetric; }
bool Csr::uniform() const { return storage_->uniform; }

Csr Csr::without_zeros() const {
  if (std::ranges::find(storage_->weights, 0.0) == storage_->weights.end()) return *this;
  CsrBuilder kept;
  kept.reserve(edge_count());
  for (NodeId u = 0; u < n; ++u) {
    for_edges(u, [&](NodeId v, double w) {
      if (w > 0) kept.add(v, w);
    });
    kept.end_row();
  }
  return kept.finish(storage_->symmetric);
}

}  // namespace netsway

// Rows from a list of edges, by a radix sort of (tail, head) that stays in the cache.
//
// Each stretch of the list is first grouped by the keys' leading bits. A bucket then gathers its
// share of every stretch, and sorts that by the other bits. The input is read only once, so nothing
// can change it between its check and its use.
#include <atomic>
#include <bit>
#include <limits>
#include <numeric>

#include "graph/build.hpp"
#include "runtime/require.hpp"
#include "runtime/scheduler.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr std::size_t kStretch = 1 << 15;     // edges
constexpr std::size_t kBucketSize = 1 << 14;  // edges that a bucket should hold on average
constexpr int kMostBucketBits = 9;
constexpr int kMostDigitBits = 11;  // that one pass within a bucket sorts by

struct EdgeArrays {
  std::span<const NodeId> tails, heads;
  std::span<const double> weights;
};

struct Entry {
  std::uint64_t key;  // the tail's bits, then the head's
  double weight;
};

// A stable counting sort by the `bits` above `shift`. Leaves where each digit ends in `ends`.
// It calls put(slot, entry) to store each entry.
template <class Put>
void group_by_digit(std::span<const Entry> entries, int shift, int bits, std::vector<EdgeId>& ends,
                    Put put) {
  check_stop();
  const std::uint64_t mask = (std::uint64_t{1} << bits) - 1;
  ends.assign(mask + 1, 0);
  const auto digit = [&](const Entry& entry) { return (entry.key >> shift) & mask; };
  for (const Entry& entry : entries) ++ends[digit(entry)];
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), EdgeId{0});
  for (const Entry& entry : entries) put(ends[digit(entry)]++, entry);
}

// Where a bucket begins within a stretch, given where each ends.
EdgeId bucket_start(const std::vector<EdgeId>& ends, std::size_t bucket) {
  return bucket > 0 ? ends[bucket - 1] : 0;
}

class Sorter {
 public:
  Sorter(NodeId n, const EdgeArrays& edges, Combine parallel)
      : n_(n),
        edges_(edges),
        parallel_(parallel),
        edge_count_(edges.tails.size()),
        node_bits_(std::bit_width(n)),
        bucket_bits_(std::min<int>(std::bit_width(edge_count_ / kBucketSize),
                                   std::min(kMostBucketBits, node_bits_))),
        keys_(uninitialized_array<std::uint64_t>(edge_count_)),
        key_weights_(uninitialized_array<double>(edges.weights.size())),
        ends_(tiles_of(edge_count_, kStretch)) {}

  Csr rows() {
    const std::size_t parts = parts_for(edge_count_);
    const std::size_t buckets = std::size_t{1} << bucket_bits_;
    for_parts(parts, [&](std::size_t part) {
      // Clearing the large arrays takes time, so two of the parts share it.
      if (part == 0) {
        heads_ = large_vector<NodeId>(edge_count_);
        offsets_ = large_vector<EdgeId>(n_ + 1);
      }
      if (part == parts - 1) weights_ = large_vector<double>(edge_count_);
      std::vector<Entry> entries;
      for (std::size_t s = part; s < ends_.size(); s += parts) group_stretch(s, entries);
    });

    std::vector<EdgeId> starts(buckets + 1);  // of each bucket among all edges
    std::vector<EdgeId> kept(buckets);        // its edges, once parallel ones are merged
    for (const auto& ends : ends_)
      for (std::size_t b = 0; b < buckets; ++b) starts[b + 1] += ends[b];
    std::atomic<std::size_t> next = 0;
    for_parts(parts, [&](std::size_t) {
      std::vector<Entry> entries;
      std::vector<Entry> spare;
      for (std::size_t b = next++; b < buckets; b = next++) {
        sort_bucket(b, entries, spare);
        kept[b] = write_merged(entries, starts[b]);
      }
    });
    close_gaps(starts, kept);
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    return {std::move(offsets_), std::move(heads_), std::move(weights_)};
  }

 private:
  bool weighted() const { return !edges_.weights.empty(); }
  // The bits of a key below those that choose its bucket.
  int inner_bits() const { return 2 * node_bits_ - bucket_bits_; }

  // Checks the edges of stretch s, and stores them grouped by bucket. `entries` is scratch space.
  void group_stretch(std::size_t s, std::vector<Entry>& entries) {
    const std::size_t first = s * kStretch;
    const std::size_t last = std::min(first + kStretch, edge_count_);
    entries.resize(last - first);
    std::size_t count = 0;
    for (std::size_t e = first; e < last; ++e) {
      const std::uint64_t u = edges_.tails[e];
      const std::uint64_t v = edges_.heads[e];
      const double w = weighted() ? edges_.weights[e] : 1;
      require(u < n_ && v < n_, "no such node");
      require(w >= 0 && w <= std::numeric_limits<double>::max(), "bad weight");
      // Without a branch: a loop or an edge of no weight is overwritten by the next.
      entries[count] = {(u << node_bits_) | v, w};
      const bool is_kept = u != v && w > 0;
      count += is_kept;
    }
    group_by_digit({entries.data(), count}, inner_bits(), bucket_bits_, ends_[s],
                   [&](EdgeId slot, const Entry& entry) {
                     keys_[first + slot] = entry.key;
                     if (weighted()) key_weights_[first + slot] = entry.weight;
                   });
  }

  // Gathers bucket b from every stretch into `entries`, sorted by key.
  void sort_bucket(std::size_t b, std::vector<Entry>& entries, std::vector<Entry>& spare) const {
    std::size_t count = 0;
    for (const auto& ends : ends_) count += ends[b] - bucket_start(ends, b);
    entries.resize(count);
    spare.resize(count);
    Entry* out = entries.data();
    for (std::size_t s = 0; s < ends_.size(); ++s) {
      const EdgeId base = s * kStretch;
      const EdgeId last = base + ends_[s][b];
      for (EdgeId e = base + bucket_start(ends_[s], b); e < last; ++e)
        *out++ = {keys_[e], weighted() ? key_weights_[e] : 1};
    }
    if (std::ranges::is_sorted(entries, {}, &Entry::key)) return;
    const int passes = tiles_of(inner_bits(), kMostDigitBits);
    const int bits = tiles_of(inner_bits(), passes);
    std::vector<EdgeId> ends;
    for (int pass = 0; pass < passes; ++pass) {
      const auto put = [to = spare.data()](EdgeId slot, const Entry& entry) { to[slot] = entry; };
      group_by_digit(entries, pass * bits, bits, ends, put);
      entries.swap(spare);
    }
  }

  // Writes sorted entries as edges from `start` on, and returns how many that made. Parallel edges
  // are combined lightest first, whatever their order in the list.
  EdgeId write_merged(std::vector<Entry>& entries, EdgeId start) {
    EdgeId e = start;
    Steps steps;
    for (auto first = entries.begin(); first != entries.end();) {
      auto last = first + 1;
      for (; last != entries.end() && last->key == first->key; ++last) steps.add();
      // Two give the same in either order.
      if (last - first > 2 && weighted()) std::ranges::sort(first, last, {}, &Entry::weight);
      double weight = first->weight;
      for (auto other = first + 1; other != last; ++other)
        weight = combined(weight, other->weight, parallel_);
      heads_[e] = first->key & ((std::uint64_t{1} << node_bits_) - 1);
      weights_[e] = weight;
      ++offsets_[(first->key >> node_bits_) + 1];
      ++e;
      first = last;
    }
    return e - start;
  }

  // Moves the buckets together, where merging has left room between them.
  void close_gaps(const std::vector<EdgeId>& starts, const std::vector<EdgeId>& kept) {
    const auto close = [&](auto& values) {
      auto end = values.begin();
      for (std::size_t b = 0; b < kept.size(); ++b) {
        const auto first = values.begin() + starts[b];
        if (first != end) std::copy(first, first + kept[b], end);
        end += kept[b];
      }
      values.erase(end, values.end());
    };
    close(heads_);
    close(weights_);
  }

  const NodeId n_;
  const EdgeArrays edges_;
  const Combine parallel_;
  const std::size_t edge_count_;
  const int node_bits_;
  const int bucket_bits_;  // at most node_bits_, so a row never straddles two buckets

  std::unique_ptr<std::uint64_t[]> keys_;
  std::unique_ptr<double[]> key_weights_;
  std::vector<std::vector<EdgeId>> ends_;  // of each bucket within each stretch

  std::vector<EdgeId> offsets_;
  std::vector<NodeId> heads_;
  std::vector<double> weights_;
};

}  // namespace

Csr from_edges(NodeId n, std::span<const NodeId> tails, std::span<const NodeId> heads,
               std::span<const double> weights, Combine parallel) {
  require(n < kNodeLimit, "too many nodes");
  require(tails.size() == heads.size() && (weights.empty() || tails.size() == weights.size()),
          "lengths differ");
  return Sorter(n, {tails, heads, weights}, parallel).rows();
}

}  // namespace netsway

// Rows from a list of edges, by a radix sort of (tail, head) that stays in the cache.
//
// Each stretch of the list is first grouped by the keys' leading bits. A bucket then gathers its
// share of every stretch, and sorts that by the other bits. The input is read only once, so nothing
// can change it between its check and its use.
#include <bit>
#include <limits>
#include <numeric>

#include "graph/build.hpp"
#include "runtime/require.hpp"
#include "runtime/scheduler.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr std::size_t kStretch = 1 << 15, kBucket = 1 << 14;  // edges
constexpr int kMostBucketBits = 9, kMostDigitBits = 11;

struct EdgeArrays {
  std::span<const NodeId> tails, heads;
  std::span<const double> weights;
};

struct Entry {
  std::uint64_t key;
  double weight;
};

// A stable counting sort by the `bits` above `shift`. Leaves where each digit ends in `ends`.
template <class Put>
void group_by_digit(std::span<const Entry> entries, int shift, int bits, std::vector<EdgeId>& ends,
                    Put put) {
  check_stop();
  const std::uint64_t mask = (std::uint64_t{1} << bits) - 1;
  ends.assign(mask + 1, 0);
  for (const Entry& entry : entries) ++ends[entry.key >> shift & mask];
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), EdgeId{0});
  for (const Entry& entry : entries) put(ends[entry.key >> shift & mask]++, entry);
}

class Sorter {
 public:
  Sorter(NodeId n, const EdgeArrays& edges, Combine parallel)
      : n_(n),
        edges_(edges),
        parallel_(parallel),
        m_(edges.tails.size()),
        node_bits_(std::bit_width(n)),
        bucket_bits_(
            std::min<int>(std::bit_width(m_ / kBucket), std::min(kMostBucketBits, node_bits_))),
        keys_(uninitialized_array<std::uint64_t>(m_)),
        key_weights_(uninitialized_array<double>(edges.weights.size())),
        ends_(tiles_of(m_, kStretch)) {}

  Csr rows() {
    const std::size_t parts = parts_for(m_), buckets = std::size_t{1} << bucket_bits_;
    for_parts(parts, [&](std::size_t part) {
      if (part == 0) heads_ = large_vector<NodeId>(m_), offsets_ = large_vector<EdgeId>(n_ + 1);
      if (part == parts - 1) weights_ = large_vector<double>(m_);
      std::vector<Entry> entries;
      for (std::size_t s = part; s < ends_.size(); s += parts) group_stretch(s, entries);
    });

    std::vector<EdgeId> starts(buckets + 1), kept(buckets);
    for (const auto& ends : ends_)
      for (std::size_t b = 0; b < buckets; ++b) starts[b + 1] += ends[b];
    std::atomic<std::size_t> next = 0;
    for_parts(parts, [&](std::size_t) {
      std::vector<Entry> entries, spare;
      for (std::size_t b; (b = next++) < buckets;) {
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
  int inner_bits() const { return 2 * node_bits_ - bucket_bits_; }

  void group_stretch(std::size_t s, std::vector<Entry>& entries) {
    const std::size_t first = s * kStretch, last = std::min(first + kStretch, m_);
    entries.resize(last - first);
    std::size_t count = 0;
    for (std::size_t e = first; e < last; ++e) {
      const std::uint64_t u = edges_.tails[e], v = edges_.heads[e];
      const double w = weighted() ? edges_.weights[e] : 1;
      require(u < n_ && v < n_, "no such node");
      require(w >= 0 && w <= std::numeric_limits<double>::max(), "bad weight");
      entries[count] = {u << node_bits_ | v, w};
      count += u != v && w > 0;
    }
    group_by_digit({entries.data(), count}, inner_bits(), bucket_bits_, ends_[s],
                   [&](EdgeId slot, const Entry& entry) {
                     keys_[first + slot] = entry.key;
                     if (weighted()) key_weights_[first + slot] = entry.weight;
                   });
  }

  void sort_bucket(std::size_t b, std::vector<Entry>& entries, std::vector<Entry>& spare) const {
    std::size_t count = 0;
    for (const auto& ends : ends_) count += ends[b] - (b ? ends[b - 1] : 0);
    entries.resize(count);
    spare.resize(count);
    Entry* out = entries.data();
    for (std::size_t s = 0; s < ends_.size(); ++s) {
      const EdgeId base = s * kStretch, last = base + ends_[s][b];
      for (EdgeId e = base + (b ? ends_[s][b - 1] : 0); e < last; ++e)
        *out++ = {keys_[e], weighted() ? key_weights_[e] : 1};
    }
    if (std::ranges::is_sorted(entries, {}, &Entry::key)) return;
    const int passes = tiles_of(inner_bits(), kMostDigitBits),
              bits = tiles_of(inner_bits(), passes);
    std::vector<EdgeId> ends;
    for (int pass = 0; pass < passes; ++pass, entries.swap(spare))
      group_by_digit(entries, pass * bits, bits, ends,
                     [to = spare.data()](EdgeId slot, const Entry& entry) { to[slot] = entry; });
  }

  // Parallel edges are combined lightest first, whatever their order in the list.
  EdgeId write_merged(std::vector<Entry>& entries, EdgeId start) {
    EdgeId e = start;
    Steps steps;
    for (auto first = entries.begin(), last = first; first != entries.end(); first = last, ++e) {
      while (++last != entries.end() && last->key == first->key) steps.add();
      if (last - first > 2 && weighted()) std::ranges::sort(first, last, {}, &Entry::weight);
      double weight = first->weight;
      for (auto other = first + 1; other != last; ++other)
        weight = combined(weight, other->weight, parallel_);
      heads_[e] = first->key & ((std::uint64_t{1} << node_bits_) - 1);
      weights_[e] = weight;
      ++offsets_[(first->key >> node_bits_) + 1];
    }
    return e - start;
  }

  void close_gaps(const std::vector<EdgeId>& starts, const std::vector<EdgeId>& kept) {
    const auto close = [&](auto& values) {
      auto end = values.begin();
      for (std::size_t b = 0; b < kept.size(); end += kept[b++])
        if (const auto first = values.begin() + starts[b]; first != end)
          std::copy(first, first + kept[b], end);
      values.erase(end, values.end());
    };
    close(heads_);
    close(weights_);
  }

  const NodeId n_;
  const EdgeArrays edges_;
  const Combine parallel_;
  const std::size_t m_;
  const int node_bits_, bucket_bits_;  // a row never straddles two buckets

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
  require(n < 1u << 31, "too many nodes");
  require(tails.size() == heads.size() && (weights.empty() || tails.size() == weights.size()),
          "lengths differ");
  return Sorter(n, {tails, heads, weights}, parallel).rows();
}

}  // namespace netsway

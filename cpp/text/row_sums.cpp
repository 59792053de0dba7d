#include "text/row_sums.hpp"

#include <cmath>
#include <utility>

#include "runtime/require.hpp"

namespace netsway {
namespace {

// A column with more values than this, such as a time stamp, gets no witnesses for the later ones.
constexpr NodeId kMostWitnesses = 1 << 16;
constexpr std::size_t kBatch = 64;            // rows
constexpr std::size_t kWidthLimit = 1 << 12;  // columns

// The high part of the key of two codes. Neither is Key::kInteger or Key::kHashed.
constexpr std::uint32_t kNumberTag = 1;
constexpr std::uint32_t kBlankTag = 2;

}  // namespace

RowSums::RowSums(std::size_t keys, std::size_t width) : keys_(keys), width_(width) {
  require(keys >= 2 && keys <= width && width < kWidthLimit, "no such columns");
  met_.assign(width - keys, std::vector<char>(kMostWitnesses));
}

// Two codes fit a key whole. Any more are mixed in as a hash.
Key RowSums::key_of(const NodeId* row, std::size_t stride, bool blank) const {
  Key key{row[0] | (std::uint64_t{row[stride]} << 32), blank ? kBlankTag : kNumberTag};
  for (std::size_t k = 2; k < keys_; ++k) key = {key.hash() + row[k * stride], Key::kHashed};
  return key;
}

// Whether the row must stay apart from this sum: they differ in a watched column, and one of the
// two values has no witness yet. Both then count as having one.
bool RowSums::is_witness(const NodeId* row, std::size_t stride, std::size_t sum) {
  bool witness = false;
  for (std::size_t k = keys_; k < width_; ++k) {
    const NodeId own = row[k * stride];
    const NodeId first = codes[sum * width_ + k];
    const std::vector<char>& met = met_[k - keys_];
    const bool both_have_one = std::max(own, first) < kMostWitnesses && (met[own] & met[first]);
    if (both_have_one || own == first) continue;
    for (NodeId code : {own, first})
      if (code < kMostWitnesses && !std::exchange(met_[k - keys_][code], true)) witness = true;
  }
  return witness;
}

// A row takes three cache misses, each of which waits for the last: the slot of its key, the row of
// its group, and the sum. So rows go through each of those steps a batch at a time.
void RowSums::add(std::span<const NodeId> columns, std::span<const double> new_amounts) {
  const std::size_t stride = new_amounts.size();
  require(columns.size() == stride * width_, "lengths differ");
  Steps steps;
  for (std::size_t first = 0; first < stride; first += kBatch) {
    steps.add(kBatch);
    const std::size_t count = std::min(kBatch, stride - first);
    Key keys[kBatch];
    NodeId guesses[kBatch];
    for (std::size_t i = 0; i < count; ++i) {
      keys[i] = key_of(&columns[first + i], stride, std::isnan(new_amounts[first + i]));
      groups_.expect(keys[i]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      guesses[i] = groups_.guess(keys[i]);
      if (guesses[i] != kNoNode) prefetch(&rows_[guesses[i]]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      if (guesses[i] == kNoNode) continue;
      const std::size_t sum = rows_[guesses[i]];
      prefetch(&codes[sum * width_]);
      prefetch(&amounts[sum]);
      prefetch(&counts[sum]);
    }
    for (std::size_t i = 0; i < count; ++i)
      add_row(&columns[first + i], stride, keys[i], new_amounts[first + i]);
  }
}

void RowSums::add_row(const NodeId* row, std::size_t stride, Key key, double amount) {
  if (!(amount < 0)) {  // a blank, which is NaN, passes too
    const NodeId group = groups_(key, [&](NodeId other) {
      const std::size_t sum = rows_[other];
      for (std::size_t k = 0; k < keys_; ++k)
        if (codes[sum * width_ + k] != row[k * stride]) return false;
      return std::isnan(amounts[sum]) == std::isnan(amount);
    });
    if (group == rows_.size()) {
      rows_.push_back(amounts.size());
    } else if (const std::size_t sum = rows_[group]; !is_witness(row, stride, sum)) {
      amounts[sum] += amount;
      ++counts[sum];
      return;
    }
  }
  for (std::size_t k = 0; k < width_; ++k) codes.push_back(row[k * stride]);
  amounts.push_back(amount);
  counts.push_back(1);
}

std::vector<NodeId> mentioned_nodes(NodeId n, std::span<const NodeId> tails,
                                    std::span<const NodeId> heads) {
  require(tails.size() == heads.size() && n < kNodeLimit, "lengths differ");
  std::vector<bool> seen(n);
  std::vector<NodeId> order;
  Steps steps;
  for (std::size_t e = 0; e < tails.size() && order.size() < n; ++e) {
    steps.add();
    for (NodeId v : {tails[e], heads[e]}) {
      require(v < n, "no such node");
      if (seen[v]) continue;
      seen[v] = true;
      order.push_back(v);
    }
  }
  return order;
}

}  // namespace netsway

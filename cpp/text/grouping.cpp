#include "text/grouping.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

#include "runtime/memory.hpp"
#include "runtime/require.hpp"
#include "runtime/scheduler.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr std::size_t kMostRows = std::numeric_limits<std::int32_t>::max();
constexpr std::int32_t kEmpty = -1;
constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;  // 2^64 over the golden ratio, for hashing

}  // namespace

std::vector<std::int32_t> order_by_key(std::span<const NodeId> keys, std::size_t count) {
  require(keys.size() <= kMostRows && count <= kMostRows, "too many rows");
  // They are read twice, and another thread could change the caller's in between.
  const std::vector<NodeId> copied_keys(keys.begin(), keys.end());
  std::vector<std::size_t> next(count + 1);
  for (NodeId key : copied_keys) {
    require(key < count, "no such key");
    ++next[key + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  auto order = large_vector<std::int32_t>(copied_keys.size());
  Steps steps;
  for (std::size_t row = 0; row < copied_keys.size(); ++row) {
    steps.add();
    order[next[copied_keys[row]]++] = static_cast<std::int32_t>(row);
  }
  return order;
}

template <class T>
std::vector<T> gathered(std::span<const T> values, std::span<const NodeId> order) {
  auto result = large_vector<T>(order.size());
  const std::size_t parts = parts_for(order.size());
  for_parts(parts, [&](std::size_t part) {
    const std::size_t last = order.size() * (part + 1) / parts;
    for (std::size_t k = order.size() * part / parts; k < last; ++k) {
      const NodeId row = order[k];
      require(row < values.size(), "no such row");
      result[k] = values[row];
    }
  });
  return result;
}

template std::vector<NodeId> gathered(std::span<const NodeId>, std::span<const NodeId>);
template std::vector<double> gathered(std::span<const double>, std::span<const NodeId>);

// A table for one graph at a time stays in the cache, where one for all would not.
std::vector<std::int32_t> first_of_pair(const std::vector<std::size_t>& starts,
                                        std::span<const NodeId> tails,
                                        std::span<const NodeId> heads) {
  require(tails.size() == heads.size() && tails.size() <= kMostRows, "two ends for each row");
  require(!starts.empty() && starts.front() == 0 && starts.back() == tails.size() &&
              std::ranges::is_sorted(starts),
          "bad starts");
  auto first = large_vector<std::int32_t>(tails.size());
  const std::size_t graphs = starts.size() - 1;
  const std::size_t parts = std::min(parts_for(tails.size()), std::max<std::size_t>(graphs, 1));
  for_parts(parts, [&](std::size_t part) {
    std::vector<std::int32_t> table;  // an open hash table of rows, at most half full
    Steps steps;
    for (std::size_t g = part; g < graphs; g += parts) {
      const int bits = std::bit_width(starts[g + 1] - starts[g]) + 1;
      table.assign(std::size_t{1} << bits, kEmpty);
      for (std::size_t row = starts[g]; row < starts[g + 1]; ++row) {
        steps.add();
        const std::uint64_t pair = (std::uint64_t{tails[row]} << 32) | heads[row];
        std::size_t slot = (pair * kGolden) >> (64 - bits);
        const auto is_another = [&](std::int32_t other) {
          return other != kEmpty && (tails[other] != tails[row] || heads[other] != heads[row]);
        };
        while (is_another(table[slot])) slot = (slot + 1) & (table.size() - 1);
        if (table[slot] == kEmpty) table[slot] = static_cast<std::int32_t>(row);
        first[row] = table[slot];
      }
    }
  });
  return first;
}

}  // namespace netsway

#include "epidemic/dismantling.hpp"

#include <algorithm>
#include <queue>
#include <utility>

#include "runtime/random.hpp"
#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr std::size_t kMostTries = 1024;

void require_permutation(const std::vector<NodeId>& order, NodeId n) {
  require(order.size() == n, "one place for each node");
  require_below(order, n, "no such node");
  std::vector<char> is_seen(n);
  for (NodeId v : order) require(!std::exchange(is_seen[v], true), "a node is repeated");
}

// The components of the nodes that have been put back.
class Regrowth {
 public:
  explicit Regrowth(const Csr& graph)
      : g_(graph), parent_(graph.n, kNoNode), size_(graph.n), counted_at_(graph.n) {}

  NodeId largest() const { return largest_; }

  // The size of the component that v would make; or some size from `enough` up.
  NodeId size_with(NodeId v, NodeId enough) {
    ++question_;
    NodeId size = 1;
    for (NodeId u : g_.neighbours(v)) {
      if (parent_[u] == kNoNode) continue;
      const NodeId root = root_of(u);
      if (std::exchange(counted_at_[root], question_) != question_) size += size_[root];
      if (size >= enough) break;
    }
    return size;
  }

  void put_back(NodeId v) {
    NodeId own = parent_[v] = v;
    size_[v] = 1;
    for (NodeId u : g_.neighbours(v)) {
      if (parent_[u] == kNoNode) continue;
      NodeId other = root_of(u);
      if (other == own) continue;
      if (size_[other] > size_[own]) std::swap(own, other);
      parent_[other] = own;
      size_[own] += size_[other];
    }
    largest_ = std::max(largest_, size_[own]);
    steps_.add(g_.degree(v) + 64);
  }

 private:
  NodeId root_of(NodeId v) {
    while (parent_[v] != v) v = parent_[v] = parent_[parent_[v]];
    return v;
  }

  const Csr& g_;
  std::vector<NodeId> parent_, size_;
  std::vector<std::uint64_t> counted_at_;
  std::uint64_t question_ = 0;
  NodeId largest_ = 0;
  Steps steps_;
};

struct Search {
  Csr graph;
  std::vector<NodeId> order;
  std::size_t stretch, candidates;
  std::uint64_t seed;

  void operator()(Block& block) const {
    const std::size_t width = std::size_t{graph.n} + 1;
    const auto out = block.own_output(width);
    for (std::size_t unit = block.first; unit < block.last; ++unit)
      vary(Random(seed, unit), out.subspan((unit - block.first) * width, width));
  }

  // Components only grow, so the size last found for a node is a bound that spares most looks.
  void vary(Random random, std::span<double> out) const {
    struct Waiting {
      NodeId node, least_size;
    };
    std::vector<Waiting> waiting;
    for (NodeId v : order) waiting.push_back({v, 1});
    Regrowth regrowth(graph);
    for (std::size_t left = graph.n; left > 0; --left) {
      out.back() += regrowth.largest();
      const std::size_t window = std::min(stretch, left);
      std::size_t best = left - 1;
      NodeId best_size = kNoNode;
      for (std::size_t k = 0; k < candidates && best_size > 1; ++k) {
        const std::size_t place = left - 1 - (k ? random.below(window) : 0);
        Waiting& candidate = waiting[place];
        if (candidate.least_size >= best_size) continue;
        candidate.least_size = regrowth.size_with(candidate.node, best_size);
        if (candidate.least_size < best_size) best = place, best_size = candidate.least_size;
      }
      std::swap(waiting[best], waiting[left - 1]);
      regrowth.put_back(waiting[left - 1].node);
      out[left - 1] = waiting[left - 1].node;
    }
  }
};

}  // namespace

std::vector<double> largest_after_removals(const Csr& graph, const std::vector<NodeId>& order) {
  require_permutation(order, graph.n);
  std::vector<double> sizes(order.size() + 1);
  Regrowth regrowth(graph);
  for (std::size_t k = order.size(); k-- > 0;) {
    regrowth.put_back(order[k]);
    sizes[k] = regrowth.largest();
  }
  return sizes;
}

// The queue may hold a degree that has since fallen. Such a node is queued again when it comes up.
std::vector<NodeId> adaptive_degree_order(const Csr& graph, const std::vector<NodeId>& priority) {
  require_permutation(priority, graph.n);
  std::vector<std::int64_t> degree(graph.n);
  std::priority_queue<std::pair<std::int64_t, std::int64_t>> queue;  // degree, minus the place
  for (NodeId place = 0; place < graph.n; ++place) {
    degree[priority[place]] = graph.degree(priority[place]);
    queue.emplace(degree[priority[place]], -std::int64_t{place});
  }
  std::vector<NodeId> order;
  for (Steps steps; !queue.empty(); steps.add(64)) {
    const auto [queued, minus_place] = queue.top();
    queue.pop();
    const NodeId v = priority[-minus_place];
    if (queued != degree[v]) {
      queue.emplace(degree[v], minus_place);
      continue;
    }
    order.push_back(v);
    for (NodeId u : graph.neighbours(v)) --degree[u];
  }
  return order;
}

Job vary_order(Csr graph, std::vector<NodeId> order, std::size_t stretch, std::size_t candidates,
               std::size_t units, std::uint64_t seed) {
  require_permutation(order, graph.n);
  require(stretch > 0 && candidates > 0 && std::max(candidates, units) <= kMostTries, "bad search");
  const Shape shape{units, units * (std::size_t{graph.n} + 1)};
  return make_job(shape, Search{std::move(graph), std::move(order), stretch, candidates, seed});
}

}  // namespace netsway

#include "epidemic/dismantling.hpp"

#include <algorithm>
#include <queue>
#include <utility>

#include "runtime/random.hpp"
#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr std::size_t kMostTries = 1024;      // candidates at one step, and units of one job
constexpr std::size_t kStepsPerRemoval = 64;  // beside the node's edges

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
      : graph_(graph), parent_(graph.n, kNoNode), size_(graph.n), counted_at_(graph.n) {}

  NodeId largest() const { return largest_; }

  // The size of the component that v would make; or some size from `enough` up.
  NodeId size_with(NodeId v, NodeId enough) {
    ++question_;
    NodeId size = 1;
    for (NodeId u : graph_.neighbours(v)) {
      if (parent_[u] == kNoNode) continue;
      const NodeId root = root_of(u);
      if (std::exchange(counted_at_[root], question_) != question_) size += size_[root];
      if (size >= enough) break;
    }
    return size;
  }

  void put_back(NodeId v) {
    parent_[v] = v;
    NodeId root = v;
    size_[v] = 1;
    for (NodeId u : graph_.neighbours(v)) {
      if (parent_[u] == kNoNode) continue;
      NodeId other = root_of(u);
      if (other == root) continue;
      if (size_[other] > size_[root]) std::swap(root, other);
      parent_[other] = root;
      size_[root] += size_[other];
    }
    largest_ = std::max(largest_, size_[root]);
    steps_.add(graph_.degree(v) + kStepsPerRemoval);
  }

 private:
  NodeId root_of(NodeId v) {
    while (parent_[v] != v) {
      parent_[v] = parent_[parent_[v]];  // halves the path for the next time
      v = parent_[v];
    }
    return v;
  }

  const Csr& graph_;
  std::vector<NodeId> parent_;             // kNoNode until the node is put back
  std::vector<NodeId> size_;               // by root
  std::vector<std::uint64_t> counted_at_;  // the last question in which each root was counted
  std::uint64_t question_ = 0;             // numbers the calls of size_with
  NodeId largest_ = 0;
  Steps steps_;
};

struct Search {
  Csr graph;
  std::vector<NodeId> order;
  std::size_t stretch;
  std::size_t candidates;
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
      NodeId node;
      NodeId least_size;
    };
    const auto removals = out.first(graph.n);
    double& sum_of_largest = out.back();
    std::vector<Waiting> waiting;
    for (NodeId v : order) waiting.push_back({v, 1});
    Regrowth regrowth(graph);
    for (std::size_t left = graph.n; left > 0; --left) {
      sum_of_largest += regrowth.largest();
      const std::size_t window = std::min(stretch, left);
      std::size_t best = left - 1;
      NodeId best_size = kNoNode;
      for (std::size_t k = 0; k < candidates && best_size > 1; ++k) {
        // The next in turn is always tried.
        const std::size_t skipped = k > 0 ? random.below(window) : 0;
        const std::size_t place = left - 1 - skipped;
        Waiting& candidate = waiting[place];
        if (candidate.least_size >= best_size) continue;
        candidate.least_size = regrowth.size_with(candidate.node, best_size);
        if (candidate.least_size < best_size) {
          best = place;
          best_size = candidate.least_size;
        }
      }
      std::swap(waiting[best], waiting[left - 1]);
      regrowth.put_back(waiting[left - 1].node);
      removals[left - 1] = waiting[left - 1].node;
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
  Steps steps;
  while (!queue.empty()) {
    steps.add(kStepsPerRemoval);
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

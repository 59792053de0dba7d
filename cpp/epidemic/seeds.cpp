// Seed selection by reverse reachable sets (Borgs et al. 2014). Seeds infect a random node exactly
// when they meet the set of those who would infect it, so spread is coverage.
#include <numeric>
#include <optional>
#include <queue>

#include "epidemic/live_edges.hpp"
#include "graph/sparse_vector.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr std::int32_t kEndOfSet = -1;
constexpr std::size_t kEntryLimit = 1u << 31;  // of all sets together
constexpr std::size_t kStepsPerMember = 8;     // beside its edges

struct Problem {
  Csr in;
  Hazards hazards;
  std::optional<InEdgeChoice> choice;
  double recovery;
  std::size_t first;
  std::uint64_t seed;
};

class ReverseSets {
 public:
  explicit ReverseSets(const Problem& problem)
      : problem_(problem), set_(problem.in.n), periods_(problem.in.n) {}

  void operator()(Block& block) {
    std::vector<double> sets;
    for (std::size_t unit = block.first; unit < block.last; ++unit) {
      Fate fate(problem_.seed, problem_.first + unit);
      set_.insert(fate.below(problem_.in.n));
      for (std::size_t i = 0; i < set_.members().size(); ++i)
        add_infectors(set_.members()[i], fate);
      sets.insert(sets.end(), set_.members().begin(), set_.members().end());
      sets.push_back(kEndOfSet);
      set_.clear();
      periods_.clear();
    }
    block.partial.push_back({0, std::move(sets)});
  }

 private:
  void add_infectors(NodeId v, Fate& fate) {
    steps_.add(problem_.in.degree(v) + kStepsPerMember);
    if (problem_.choice) {
      if (const NodeId u = problem_.choice->parent(v, fate); u != kNoNode) set_.insert(u);
    } else if (problem_.recovery == 1) {
      problem_.hazards.for_live(v, 1, fate,
                                [&](EdgeId e, double) { set_.insert(problem_.in.heads[e]); });
    } else {  // each infector has one period, for all its edges
      const double recovery = hazard_of(problem_.recovery);
      for (EdgeId e = problem_.in.offsets[v]; e < problem_.in.offsets[v + 1]; ++e) {
        const NodeId u = problem_.in.heads[e];
        if (set_.contains(u)) continue;
        if (periods_[u] == 0) periods_.at(u) = fate.period(recovery);
        fate.exposure -= problem_.hazards[e] * periods_[u];
        if (fate.exposure >= 0) continue;
        set_.insert(u);
        fate.exposure = fate.exponential();
      }
    }
  }

  const Problem& problem_;
  NodeSet set_;
  SparseVector periods_;
  Steps steps_;
};

// Node v lies in the sets sets_of[starts[v]] up to the next start. A set is known by the position
// at which it begins.
struct Memberships {
  std::vector<std::uint32_t> starts;
  std::vector<std::uint32_t> sets_of;
};

// A counting sort by node. The sums of `counts` stand two places up, so that filling a node's list
// moves starts[v + 1] from its beginning to its end.
Memberships memberships_of(const std::vector<std::int32_t>& sets,
                           const std::vector<std::uint32_t>& counts, Steps& steps) {
  std::vector<std::uint32_t> starts(counts.size() + 2);
  std::vector<std::uint32_t> sets_of(sets.size());
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 2);
  std::uint32_t set = 0;
  for (std::uint32_t i = 0; i < sets.size(); ++i) {
    steps.add();
    if (sets[i] == kEndOfSet) {
      set = i + 1;
    } else {
      sets_of[starts[sets[i] + 1]++] = set;
    }
  }
  return {std::move(starts), std::move(sets_of)};
}

}  // namespace

Job reverse_sets(Contagion model, std::size_t first, std::size_t count, std::uint64_t seed) {
  require_valid(model);
  require(model.chances.n > 0, "no nodes");
  const Csr in = model.chances.reversed();
  Problem problem{in, Hazards(in), std::nullopt, model.recovery, first, seed};
  if (model.thresholds) problem.choice.emplace(model);
  return make_job<ReverseSets>({count, 0}, std::move(problem));
}

std::pair<std::vector<NodeId>, double> greedy_cover(NodeId n, const std::vector<std::int32_t>& sets,
                                                    std::size_t k) {
  require(n < kNodeLimit && k <= n && sets.size() < kEntryLimit, "bad sizes");
  require(sets.empty() || sets.back() == kEndOfSet, "the last set is open");
  require_within(sets, kEndOfSet, static_cast<std::int32_t>(n) - 1, "no such node");

  std::vector<std::uint32_t> gain(n);  // how many of the sets not yet met hold each node
  for (std::int32_t v : sets)
    if (v != kEndOfSet) ++gain[v];
  Steps steps;
  const auto [starts, sets_of] = memberships_of(sets, gain, steps);

  // Gains only fall, so a queue entry that is up to date is the best. Ties go to the first node.
  std::priority_queue<std::pair<std::uint32_t, NodeId>> queue;
  for (NodeId v = 0; v < n; ++v) queue.emplace(gain[v], ~v);
  std::vector<bool> covered(sets.size());
  std::vector<NodeId> chosen;
  double coverage = 0;
  while (chosen.size() < k) {
    const auto [queued_gain, key] = queue.top();
    const NodeId v = ~key;
    queue.pop();
    if (queued_gain != gain[v]) {
      queue.emplace(gain[v], key);
      continue;
    }
    chosen.push_back(v);
    coverage += gain[v];
    for (std::uint32_t slot = starts[v]; slot < starts[v + 1]; ++slot) {
      if (covered[sets_of[slot]]) continue;
      covered[sets_of[slot]] = true;
      for (std::size_t i = sets_of[slot]; sets[i] != kEndOfSet; ++i) {
        steps.add();
        --gain[sets[i]];
      }
    }
  }

  // No k nodes add more than the k largest gains that are left.
  std::nth_element(gain.begin(), gain.begin() + k, gain.end(), std::greater{});
  const double by_gains = std::accumulate(gain.begin(), gain.begin() + k, coverage);
  // And since coverage is submodular, the greedy choice meets at least this share of the best.
  const double ratio = k > 0 ? 1 - std::pow(1 - 1.0 / k, k) : 1;
  return {std::move(chosen), std::min(by_gains, coverage / ratio)};
}

}  // namespace netsway

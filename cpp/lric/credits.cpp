// LRIC by simulation: whom node i is credited with when it joins a group.
//
// A starting group is seen as a base and the member i that joins it. The base's cascade is run
// once for all i, only those i that tip some node over are tried, and trying one continues the
// cascade, which yields exactly the nodes for which i is pivotal. Under the minimal rule, i lies in
// a minimal subset that activates j just when it is pivotal for j beside some subset of the base.
#include <cmath>
#include <numeric>

#include "graph/sparse_vector.hpp"
#include "lric/cascade.hpp"
#include "runtime/random.hpp"

namespace netsway {
namespace {

// The minimal rule visits every subset of the base, and their number must fit 63 bits.
constexpr std::size_t kLargestMinimalBase = 62;
// A base's rank is worked out in doubles, which must hold it exactly.
constexpr double kMostBases = 1e14;

// The parts of the result of cascade_credits, when it keeps scores and not the matrix.
struct ScoreCells {
  static std::size_t count(std::size_t n) { return 3 * n + 1; }

  ScoreCells(std::span<double> cells, std::size_t n)
      : sums(cells.subspan(0, n)),
        squares(cells.subspan(n, n)),
        products(cells.subspan(2 * n, n)),
        steps(cells.back()) {}

  std::span<double> sums;      // of each node's score, over the bases
  std::span<double> squares;   // of the same
  std::span<double> products;  // of its score and the total of all scores
  double& steps;               // that the cascades took
};

// Holds the cascade of one base, and tells whom another node activates by joining it.
class Creditor {
 public:
  explicit Creditor(const CascadeGraph& graph)
      : cascade(graph),
        graph_(graph),
        in_base_(graph.out.n),
        triggers_(graph.out.n),
        credited_(graph.out.n) {}

  void set_base(std::span<const NodeId> base) {
    require(!graph_.minimal || base.size() <= kLargestMinimalBase, "too many subsets");
    if (!graph_.minimal) {  // consecutive bases mostly begin alike
      const std::size_t shared = std::ranges::mismatch(base_, base).in2 - base.begin();
      for (std::size_t k = shared; k < base_.size(); ++k) cascade.take_back();
      for (NodeId v : base.subspan(shared)) cascade.add(v);
    }
    base_.assign(base.begin(), base.end());
    in_base_.clear();
    for (NodeId v : base) in_base_.insert(v);
  }

  // The nodes outside the base that may earn credit.
  std::span<const NodeId> triggers() {
    triggers_.clear();
    for_base_states(0, [&] {
      cascade.for_triggers([&](NodeId i) {
        if (!in_base_.contains(i)) triggers_.insert(i);
      });
    });
    return triggers_.members();
  }

  // The nodes outside the base that i is credited with. The view lasts until the next call.
  std::span<const NodeId> credited_nodes(NodeId i) {
    credited_.clear();
    for_base_states(0, [&] {
      for (NodeId j : cascade.add(i))
        if (j != i && !in_base_.contains(j)) credited_.insert(j);
      cascade.take_back();
    });
    return credited_.members();
  }

  Cascade cascade;

 private:
  // Calls visit() with the cascade of the base, or under the minimal rule with that of each subset
  // of its members from `first` on.
  template <class Visit>
  void for_base_states(std::size_t first, const Visit& visit) {
    visit();
    if (!graph_.minimal) return;
    for (std::size_t k = first; k < base_.size(); ++k) {
      cascade.add(base_[k]);
      for_base_states(k + 1, visit);
      cascade.take_back();
    }
  }

  const CascadeGraph& graph_;
  std::vector<NodeId> base_;
  NodeSet in_base_;
  NodeSet triggers_;
  NodeSet credited_;
};

// C(n, k), exact below 2^53.
double choose(std::size_t n, std::size_t k) {
  if (k > n) return 0;
  double count = 1;
  for (std::size_t i = 1; i <= std::min(k, n - k); ++i) count = std::round(count / i * (n - i + 1));
  return count;
}

struct BaseProblem {
  CascadeGraph graph;
  std::vector<double> size_odds;  // empty: every base in turn
  std::uint64_t seed;
  Summary summary;
};

// A unit is one base: the one of that rank, or a random one.
class CascadeCredits {
 public:
  explicit CascadeCredits(const BaseProblem& problem)
      : problem_(problem),
        n_(problem.graph.out.n),
        creditor_(problem.graph),
        drawn_(n_),
        scores_(n_) {}

  void operator()(Block& block) {
    creditor_.set_base({});
    if (problem_.summary.keep == Keep::matrix) {
      count_credits(block);
    } else {
      sum_scores(block);
    }
  }

 private:
  void count_credits(Block& block) {
    const auto matrix = block.output(0, n_ * n_);
    for (std::size_t unit = block.first; unit < block.last; ++unit) {
      choose_base(unit, block);
      for (NodeId i : creditor_.triggers())
        for (NodeId j : creditor_.credited_nodes(i)) matrix[i * n_ + j] += 1;
    }
  }

  void sum_scores(Block& block) {
    const ScoreCells out(block.output(0, ScoreCells::count(n_)), n_);
    const Summary& summary = problem_.summary;
    const std::size_t first_step = creditor_.cascade.steps.count();
    for (std::size_t unit = block.first; unit < block.last; ++unit) {
      choose_base(unit, block);
      for (NodeId i : creditor_.triggers()) {
        for (NodeId j : creditor_.credited_nodes(i)) {
          if (summary.keep == Keep::row_sums) scores_.at(i) += summary.size[j];
          if (summary.keep == Keep::column_sums) scores_.at(j) += summary.size[i];
        }
      }
      flush_scores(out);
    }
    out.steps = creditor_.cascade.steps.count() - first_step;
  }

  // Adds one base's scores to the result, and clears them.
  void flush_scores(const ScoreCells& out) {
    double total = 0;
    for (NodeId v : scores_.support()) total += scores_[v];
    for (NodeId v : scores_.support()) {
      out.sums[v] += scores_[v];
      out.squares[v] += scores_[v] * scores_[v];
      out.products[v] += scores_[v] * total;
    }
    scores_.clear();
  }

  void choose_base(std::size_t unit, const Block& block) {
    if (!problem_.size_odds.empty()) {
      draw_base(unit);
    } else if (unit == block.first) {
      find_base(unit);
    } else {
      advance_base();
    }
    creditor_.set_base(base_);
  }

  // Moves to the base of this rank. Bases are ordered by size, then as in a dictionary.
  void find_base(double rank) {
    std::size_t size = 0;
    for (; size < n_ && rank >= choose(n_, size); ++size) rank -= choose(n_, size);
    base_.clear();
    for (NodeId v = 0; v < n_ && base_.size() < size; ++v) {
      const double with_v = choose(n_ - v - 1, size - base_.size() - 1);
      if (rank < with_v)
        base_.push_back(v);
      else
        rank -= with_v;
    }
  }

  // Moves to the next base in that order: the last member that can still rise does so, and those
  // after it follow on. If none can, the size grows.
  void advance_base() {
    const auto highest_at = [&](std::size_t place) { return n_ - (base_.size() - place); };
    std::size_t k = base_.size();
    while (k > 0 && base_[k - 1] == highest_at(k - 1)) --k;
    if (k > 0) {
      std::iota(base_.begin() + k - 1, base_.end(), base_[k - 1] + 1);
      return;
    }
    base_.resize(std::min(base_.size() + 1, n_));
    std::iota(base_.begin(), base_.end(), 0);
  }

  // Draws a size, and then that many nodes by Floyd's sampling without replacement.
  void draw_base(std::size_t sample) {
    Random random(problem_.seed, sample);
    const auto& odds = problem_.size_odds;
    const std::size_t size =
        std::upper_bound(odds.begin(), odds.end() - 1, random.uniform()) - odds.begin();
    drawn_.clear();
    for (std::size_t top = n_ - size; top < n_; ++top) {
      const NodeId v = random.below(top + 1);
      drawn_.insert(drawn_.contains(v) ? top : v);
    }
    base_.assign(drawn_.members().begin(), drawn_.members().end());
  }

  const BaseProblem& problem_;
  std::size_t n_;
  Creditor creditor_;
  std::vector<NodeId> base_;
  NodeSet drawn_;
  SparseVector scores_;
};

struct GroupProblem {
  CascadeGraph graph;
  std::vector<std::size_t> starts;
  std::vector<NodeId> members;
  std::vector<double> probabilities;
  Summary summary;
  std::vector<std::vector<std::size_t>> groups_of = {};  // by node
};

// A unit is a node i. Its influence on j is the probability of the groups in which it is credited
// with j, over that of the groups that hold i and not j.
class GroupCredits {
 public:
  explicit GroupCredits(const GroupProblem& problem)
      : problem_(problem),
        creditor_(problem.graph),
        credit_(problem.graph.out.n),
        together_(problem.graph.out.n) {}

  void operator()(Block& block) {
    RowWriter rows(problem_.summary, block);
    for (NodeId i = block.first; i < block.last; ++i) {
      for (std::size_t g : problem_.groups_of[i]) {
        base_.assign(problem_.members.begin() + problem_.starts[g],
                     problem_.members.begin() + problem_.starts[g + 1]);
        for (NodeId v : base_) together_.at(v) += problem_.probabilities[g];
        std::erase(base_, i);
        creditor_.set_base(base_);
        for (NodeId j : creditor_.credited_nodes(i)) credit_.at(j) += problem_.probabilities[g];
      }
      for (NodeId j : credit_.support()) {
        if (credit_[j] > 0) {
          // Rounding in the difference must not lift the share above 1.
          const double without_j = std::max(together_[i] - together_[j], credit_[j]);
          rows.write(i, j, credit_[j] / without_j);
        }
      }
      credit_.clear();
      together_.clear();
    }
  }

 private:
  const GroupProblem& problem_;
  Creditor creditor_;
  std::vector<NodeId> base_;
  SparseVector credit_;    // the probability that i is credited with each node
  SparseVector together_;  // the probability that i is in a group with each node
};

}  // namespace

Job cascade_credits(const Csr& graph, CascadeRule rule, std::size_t max_seeds,
                    std::vector<double> size_odds, std::size_t samples, std::uint64_t seed,
                    Summary summary) {
  const std::size_t n = graph.n;
  const std::size_t cells = summary.keep == Keep::matrix ? n * n : ScoreCells::count(n);
  require(summary.size.size() == n, "one size per node");
  double units = samples;
  if (samples == 0) {
    size_odds.clear();
    for (std::size_t size = 0; size < std::min(max_seeds, n) && units < kMostBases; ++size)
      units += choose(n, size);
  } else {
    require(!size_odds.empty() && size_odds.size() <= n + 1, "bad distribution of sizes");
  }
  require(units < kMostBases, "too many groups");
  return make_job<CascadeCredits>(
      {static_cast<std::size_t>(units), cells, cells},
      BaseProblem{CascadeGraph(graph, rule), std::move(size_odds), seed, std::move(summary)});
}

Job group_credits(const Csr& graph, CascadeRule rule, std::vector<std::size_t> starts,
                  std::vector<NodeId> members, std::vector<double> probabilities, Summary summary) {
  require(starts.size() == probabilities.size() + 1 && std::ranges::is_sorted(starts) &&
              starts.back() == members.size(),
          "malformed groups");
  require_below(members, graph.n, "no such node");
  const Shape shape = summary.shape(graph.n);
  GroupProblem problem{CascadeGraph(graph, rule), std::move(starts), std::move(members),
                       std::move(probabilities), std::move(summary)};
  problem.groups_of.resize(graph.n);
  for (std::size_t g = 0; g < problem.probabilities.size(); ++g) {
    for (std::size_t k = problem.starts[g]; k < problem.starts[g + 1]; ++k)
      problem.groups_of[problem.members[k]].push_back(g);
  }
  return make_job<GroupCredits>(shape, std::move(problem));
}

}  // namespace netsway

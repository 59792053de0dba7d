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

constexpr std::size_t kLargestMinimalBase = 62;

class Creditor {
 public:
  explicit Creditor(const CascadeGraph& graph)
      : cascade(graph),
        g_(graph),
        in_base_(graph.out.n),
        triggers_(graph.out.n),
        won_(graph.out.n) {}

  void set_base(std::span<const NodeId> base) {
    require(!g_.minimal || base.size() <= kLargestMinimalBase, "too many subsets");
    if (!g_.minimal) {  // consecutive bases mostly begin alike
      const std::size_t same = std::ranges::mismatch(base_, base).in2 - base.begin();
      for (std::size_t k = same; k < base_.size(); ++k) cascade.take_back();
      for (NodeId v : base.subspan(same)) cascade.add(v);
    }
    base_.assign(base.begin(), base.end());
    in_base_.clear();
    for (NodeId v : base) in_base_.insert(v);
  }

  // The nodes outside the base that may earn credit.
  std::span<const NodeId> triggers() {
    triggers_.clear();
    for_states(0, [&] {
      cascade.for_triggers([&](NodeId i) {
        if (!in_base_.contains(i)) triggers_.insert(i);
      });
    });
    return triggers_.members();
  }

  std::span<const NodeId> credited(NodeId i) {
    won_.clear();
    for_states(0, [&] {
      for (NodeId j : cascade.add(i))
        if (j != i && !in_base_.contains(j)) won_.insert(j);
      cascade.take_back();
    });
    return won_.members();
  }

  Cascade cascade;

 private:
  // Visits the base, or under the minimal rule each of its subsets.
  template <class Visit>
  void for_states(std::size_t first, const Visit& visit) {
    visit();
    for (std::size_t k = first; g_.minimal && k < base_.size(); ++k) {
      cascade.add(base_[k]);
      for_states(k + 1, visit);
      cascade.take_back();
    }
  }

  const CascadeGraph& g_;
  std::vector<NodeId> base_;
  NodeSet in_base_, triggers_, won_;
};

// C(n, k), exact below 2^53.
double choose(std::size_t n, std::size_t k) {
  if (k > n) return 0;
  double count = 1;
  for (std::size_t i = 1; i <= std::min(k, n - k); ++i) count = std::round(count / i * (n - i + 1));
  return count;
}

struct Bases {
  CascadeGraph graph;
  std::vector<double> size_odds;  // empty: every base in turn
  std::uint64_t seed;
  Summary summary;
};

class CascadeCredits {
 public:
  explicit CascadeCredits(const Bases& p)
      : p_(p), n_(p.graph.out.n), creditor_(p.graph), drawn_(n_), scores_(n_) {}

  void operator()(Block& block) {
    const bool matrix = p_.summary.keep == Keep::matrix;
    const auto out = block.output(0, matrix ? n_ * n_ : 3 * n_ + 1);
    creditor_.set_base({});
    const std::size_t first_step = creditor_.cascade.steps.count();
    for (std::size_t unit = block.first; unit < block.last; ++unit) {
      if (!p_.size_odds.empty())
        draw_base(unit);
      else if (unit == block.first)
        find_base(unit);
      else
        next_base();
      creditor_.set_base(base_);
      for (NodeId i : creditor_.triggers())
        for (NodeId j : creditor_.credited(i)) {
          if (matrix) out[i * n_ + j] += 1;
          if (p_.summary.keep == Keep::row_sums) scores_.at(i) += p_.summary.size[j];
          if (p_.summary.keep == Keep::column_sums) scores_.at(j) += p_.summary.size[i];
        }
      add_scores(out);
    }
    if (!matrix) out[3 * n_] = creditor_.cascade.steps.count() - first_step;
  }

 private:
  void add_scores(std::span<double> out) {
    double sum = 0;
    for (NodeId v : scores_.support()) sum += scores_[v];
    for (NodeId v : scores_.support()) {
      out[v] += scores_[v];
      out[n_ + v] += scores_[v] * scores_[v];
      out[2 * n_ + v] += scores_[v] * sum;
    }
    scores_.clear();
  }

  // Bases are ordered by size, then as in a dictionary.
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

  void next_base() {
    std::size_t k = base_.size();
    while (k > 0 && base_[k - 1] == n_ - (base_.size() - k) - 1) --k;
    if (k > 0) return std::iota(base_.begin() + k - 1, base_.end(), base_[k - 1] + 1);
    base_.resize(std::min(base_.size() + 1, n_));
    std::iota(base_.begin(), base_.end(), 0);
  }

  // Floyd's sampling without replacement.
  void draw_base(std::size_t sample) {
    Random random(p_.seed, sample);
    const auto& odds = p_.size_odds;
    const std::size_t size =
        std::upper_bound(odds.begin(), odds.end() - 1, random.uniform()) - odds.begin();
    drawn_.clear();
    for (std::size_t top = n_ - size; top < n_; ++top) {
      const NodeId v = random.below(top + 1);
      drawn_.insert(drawn_.contains(v) ? top : v);
    }
    base_.assign(drawn_.members().begin(), drawn_.members().end());
  }

  const Bases& p_;
  std::size_t n_;
  Creditor creditor_;
  std::vector<NodeId> base_;
  NodeSet drawn_;
  SparseVector scores_;
};

struct Groups {
  CascadeGraph graph;
  std::vector<std::size_t> starts;
  std::vector<NodeId> members;
  std::vector<double> probabilities;
  Summary summary;
  std::vector<std::vector<std::size_t>> groups_of = {};
};

class GroupCredits {
 public:
  explicit GroupCredits(const Groups& p)
      : p_(p), creditor_(p.graph), credit_(p.graph.out.n), together_(p.graph.out.n) {}

  void operator()(Block& block) {
    RowWriter rows(p_.summary, block);
    for (NodeId i = block.first; i < block.last; ++i) {
      for (std::size_t g : p_.groups_of[i]) {
        base_.assign(p_.members.begin() + p_.starts[g], p_.members.begin() + p_.starts[g + 1]);
        for (NodeId v : base_) together_.at(v) += p_.probabilities[g];
        std::erase(base_, i);
        creditor_.set_base(base_);
        for (NodeId j : creditor_.credited(i)) credit_.at(j) += p_.probabilities[g];
      }
      for (NodeId j : credit_.support())
        if (credit_[j] > 0)
          rows.write(i, j, credit_[j] / std::max(together_[i] - together_[j], credit_[j]));
      credit_.clear();
      together_.clear();
    }
  }

 private:
  const Groups& p_;
  Creditor creditor_;
  std::vector<NodeId> base_;
  SparseVector credit_, together_;
};

}  // namespace

Job cascade_credits(const Csr& graph, CascadeRule rule, std::size_t max_seeds,
                    std::vector<double> size_odds, std::size_t samples, std::uint64_t seed,
                    Summary summary) {
  const std::size_t n = graph.n;
  const std::size_t cells = summary.keep == Keep::matrix ? n * n : 3 * n + 1;
  require(summary.size.size() == n, "one size per node");
  double units = samples;
  if (samples == 0) {
    size_odds.clear();
    for (std::size_t size = 0; size < std::min(max_seeds, n) && units < 1e14; ++size)
      units += choose(n, size);
  } else {
    require(!size_odds.empty() && size_odds.size() <= n + 1, "bad distribution of sizes");
  }
  require(units < 1e14, "too many groups");
  return make_job<CascadeCredits>(
      {static_cast<std::size_t>(units), cells, cells},
      Bases{CascadeGraph(graph, rule), std::move(size_odds), seed, std::move(summary)});
}

Job group_credits(const Csr& graph, CascadeRule rule, std::vector<std::size_t> starts,
                  std::vector<NodeId> members, std::vector<double> probabilities, Summary summary) {
  require(starts.size() == probabilities.size() + 1 && std::ranges::is_sorted(starts) &&
              starts.back() == members.size(),
          "malformed groups");
  require_below(members, graph.n, "no such node");
  const Shape shape = summary.shape(graph.n);
  Groups p{CascadeGraph(graph, rule), std::move(starts), std::move(members),
           std::move(probabilities), std::move(summary)};
  p.groups_of.resize(graph.n);
  for (std::size_t g = 0; g < p.probabilities.size(); ++g)
    for (std::size_t k = p.starts[g]; k < p.starts[g + 1]; ++k)
      p.groups_of[p.members[k]].push_back(g);
  return make_job<GroupCredits>(shape, std::move(p));
}

}  // namespace netsway

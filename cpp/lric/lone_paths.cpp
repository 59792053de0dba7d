#include "lric/lone_paths.hpp"

#include <numeric>
#include <utility>

#include "graph/build.hpp"
#include "lric/wide.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr double kLargestSize = 1e20;

struct Row {
  EdgeId first, last;
  double worth;  // of all its edges
  double size;   // of the node itself
};

// Nodes are renumbered by falling in-degree, so that the labels in most demand share cache lines.
// Each node's edges stand by falling worth, which is c * size(head).
struct Problem {
  std::size_t max_length;
  bool product;
  double tolerance;
  Summary summary;
  std::vector<NodeId> order = {};  // the old number of each new one
  std::vector<NodeId> place = {};  // the new number of each old one
  std::vector<NodeId> heads = {};
  std::vector<Row> rows = {};
  std::vector<double> influence = {};
  std::vector<double> worth = {};
  std::vector<double> tail_worth = {};  // of an edge and the rest of its row
};

void lay_out(Problem& problem, const Csr& direct) {
  std::vector<std::size_t> in_degree(direct.n);
  for (EdgeId e = 0; e < direct.edge_count(); ++e) ++in_degree[direct.heads[e]];
  problem.order.resize(direct.n);
  std::iota(problem.order.begin(), problem.order.end(), 0);
  std::ranges::stable_sort(problem.order, std::greater{}, [&](NodeId v) { return in_degree[v]; });
  problem.place = places_in(problem.order, direct.n);
  const auto worth = [&](EdgeId e) {
    return direct.weights[e] * problem.summary.size[direct.heads[e]];
  };
  reserve_large(problem.worth, direct.edge_count());
  reserve_large(problem.heads, direct.edge_count());
  reserve_large(problem.rows, direct.n);
  problem.tail_worth = large_vector<double>(direct.edge_count());
  std::vector<EdgeId> row;
  for (NodeId u : problem.order) {
    row.resize(direct.degree(u));
    std::iota(row.begin(), row.end(), direct.offsets[u]);
    std::ranges::stable_sort(row, std::greater{}, worth);
    for (EdgeId e : row) {
      problem.heads.push_back(problem.place[direct.heads[e]]);
      problem.influence.push_back(direct.weights[e]);
      problem.worth.push_back(worth(e));
    }
    double sum = 0;
    const EdgeId first = problem.heads.size() - row.size();
    for (EdgeId e = problem.heads.size(); e-- > first;) {
      sum += problem.worth[e];
      problem.tail_worth[e] = sum;
    }
    problem.rows.push_back({first, problem.heads.size(), sum, problem.summary.size[u]});
  }
}

class LonePaths {
 public:
  explicit LonePaths(const Problem& problem)
      : problem_(problem),
        labels_(large_vector<double>(problem.order.size())),
        reached_(problem.order.size() + 1) {}

  void operator()(Block& block) {
    RowWriter rows(problem_.summary, block, kPathLanes);
    const bool only_score = problem_.summary.keep == Keep::row_sums && problem_.max_length > 0;
    // For a score, the last round is left to score().
    const std::size_t rounds = only_score ? problem_.max_length - 1 : problem_.max_length;
    const std::size_t last = std::min(block.last * kPathLanes, problem_.order.size());
    for (std::size_t source = block.first * kPathLanes; source < last; ++source) {
      search(problem_.place[source], rounds);
      if (only_score) rows.write_sum(source, problem_.product ? score<true>() : score<false>());
      for (NodeId v : std::span(reached_).first(reached_count_)) {
        if (!only_score) rows.write(source, problem_.order[v], labels_[v]);
        labels_[v] = 0;
      }
    }
  }

 private:
  struct Offer {
    NodeId node;
    double value;  // as it was when the round began, so that a round adds one edge at most
  };

  void search(NodeId source, std::size_t rounds) {
    reached_[0] = source;
    labels_[source] = 1;
    reached_count_ = 1;
    offers_.assign(1, {source, 1});
    for (; rounds > 0 && !offers_.empty(); --rounds) advance();
  }

  // One round. The nodes whose labels it improves make the next round's offers.
  void advance() {
    next_.clear();
    for (const auto [u, from] : offers_) {
      const Row row = problem_.rows[u];
      steps_.add(row.last - row.first + 1);
      for (EdgeId e = row.first; e < row.last; ++e) {
        const double value =
            problem_.product ? from * problem_.influence[e] : std::min(from, problem_.influence[e]);
        const NodeId v = problem_.heads[e];
        if (value <= labels_[v]) continue;
        if (labels_[v] == 0) reached_[reached_count_++] = v;
        labels_[v] = value;
        next_.push_back({v, value});
      }
    }
    std::erase_if(next_, [&](const Offer& offer) { return offer.value < labels_[offer.node]; });
    offers_.swap(next_);
  }

  // Plays the last round, and returns the source's score. Labels become best * size, so that an
  // edge touches one number of its head. No branch and no address depends on a label, which lets
  // the cache misses overlap.
  template <bool kProduct>
  double score() {
    double sum = 0;
    double skipped = 0;  // the most that the edges left out could have added
    labels_[reached_[0]] = problem_.rows[reached_[0]].size;
    for (NodeId v : std::span(reached_).subspan(1, reached_count_ - 1)) {
      labels_[v] *= problem_.rows[v].size;
      sum += labels_[v];
    }
    std::size_t edges_left = 0;
    for (const Offer& offer : offers_)
      edges_left += problem_.rows[offer.node].last - problem_.rows[offer.node].first;
    steps_.add(edges_left);
    if (touched_.size() < edges_left) touched_.resize(edges_left);
    NodeId* touched = touched_.data();
    for (std::size_t k = 0; edges_left > 0; ++k) {
      if (k + kAhead < offers_.size()) prefetch_row(problem_.rows[offers_[k + kAhead].node].first);
      const auto [u, from] = offers_[k];
      const Row& row = problem_.rows[u];
      // A node may skip its edges' share of what is left of the allowance.
      const double scale = kProduct ? from : 1;
      const double degree = row.last - row.first;
      const double least = (problem_.tolerance * sum - skipped) * (degree / (edges_left * scale));
      edges_left -= row.last - row.first;
      double rest = row.worth;
      if (!(rest <= least)) rest = follow<kProduct>(row, from, least, sum, touched);
      skipped += scale * rest;
    }
    clear_labels({touched_.data(), touched});
    return sum;
  }

  // Follows the row until the rest is worth at most `least`, and returns the worth of that rest.
  template <bool kProduct>
  double follow(const Row& row, double from, double least, double& sum, NodeId*& touched) {
    const NodeId* heads = problem_.heads.data();
    const double* worth = problem_.worth.data();
    const double* tails = problem_.tail_worth.data();
    double* labels = labels_.data();
    double gain = 0;
    EdgeId e = row.first;
    const auto step = [&] {
      const NodeId v = heads[e];
      *touched++ = v;
      const double value =
          kProduct ? from * worth[e] : std::min(from * problem_.rows[v].size, worth[e]);
      const double before = labels[v];
      const double after = std::max(before, value);
      labels[v] = after;
      gain += after - before;
    };
    const EdgeId last = row.last;
    while (e + kStretch < last && tails[e + kStretch] > least)
      for (const EdgeId end = e + kStretch; e < end; ++e) step();
    for (; e < last && !(tails[e] <= least); ++e) step();
    sum += gain;
    return e < row.last ? tails[e] : 0;
  }

  void prefetch_row(EdgeId e) const {
    prefetch(problem_.heads.data() + e);
    prefetch(problem_.worth.data() + e);
    prefetch(problem_.tail_worth.data() + e);
  }

  void clear_labels(std::span<const NodeId> nodes) {
    if (nodes.size() * kFilledPerScattered > labels_.size())
      std::ranges::fill(labels_, 0);
    else
      for (NodeId v : nodes) labels_[v] = 0;
  }

  static constexpr std::size_t kStretch = 64;  // edges of a hub that share one look at the tail
  static constexpr std::size_t kAhead = 6;     // rows
  static constexpr std::size_t kFilledPerScattered = 8;  // labels cleared in the same time

  const Problem& problem_;
  std::vector<double> labels_;   // the value of the best path to each node
  std::vector<NodeId> reached_;  // before the last round; the source comes first
  std::vector<NodeId> touched_;  // in the last round, with repeats
  std::size_t reached_count_ = 0;
  std::vector<Offer> offers_;
  std::vector<Offer> next_;
  Steps steps_;
};

}  // namespace

Job lone_paths(const Csr& direct, std::size_t max_length, bool product, double tolerance,
               Summary summary) {
  const Shape shape = summary.shape(direct.n, kPathLanes);
  require_within(summary.size, 0.0, kLargestSize, "bad size");
  Problem problem{max_length, product, tolerance, std::move(summary)};
  lay_out(problem, direct);
  return make_job<LonePaths>(shape, std::move(problem));
}

}  // namespace netsway

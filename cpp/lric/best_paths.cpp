// The best path of at most max_length edges (formulas 5 and 6), by rounds of relaxation from
// eight sources at once. No influence exceeds 1, so a cycle never improves a path and the best
// walk is a simple path. The time goes to one cache miss for each edge followed.
//
// The threshold rule compares counts of grades, worst first. They are packed as digits into as
// many doubles as hold them exactly, where formula 8 would overflow.
#include <bit>
#include <cmath>
#include <limits>

#include "graph/sparse_vector.hpp"
#include "lric/lone_paths.hpp"
#include "lric/lric.hpp"
#include "lric/wide.hpp"
#include "runtime/memory.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

struct Problem {
  Csr direct;
  std::size_t max_length;
  bool product;
  Summary summary;
  std::size_t words = 0;  // these two are explained in PathRule
  std::vector<double> key_steps = {};
};

// Gives each edge the key that counts 1 in the digit of its grade.
void pack_grades(Problem& problem, const std::vector<double>& limits) {
  constexpr std::size_t kExactBits = std::numeric_limits<double>::digits;
  const std::size_t bits = std::bit_width(problem.max_length | 1);  // of a digit; at least 1
  const std::size_t digits = kExactBits / bits;                     // in a word
  problem.words = tiles_of(limits.size() + 1, digits);
  problem.key_steps.resize(problem.direct.edge_count() * problem.words);
  for (EdgeId e = 0; e < problem.direct.edge_count(); ++e) {
    const std::size_t grade = std::ranges::count_if(
        limits, [&](double limit) { return problem.direct.weights[e] >= limit * (1 - kSlack); });
    const std::size_t word = grade / digits;
    const std::size_t digits_below = digits - 1 - grade % digits;
    problem.key_steps[e * problem.words + word] =
        std::ldexp(1, static_cast<int>(bits * digits_below));
  }
}

// A unit is a tile of kPathLanes sources.
class BestPaths {
 public:
  explicit BestPaths(const Problem& problem)
      : problem_(problem),
        value_start_(problem.words * kPathLanes),
        width_(value_start_ + kPathLanes),
        labels_(problem.direct.n * width_),
        offered_(labels_.size()),
        reached_(problem.direct.n),
        touched_(problem.direct.n) {
    for (NodeId v = 0; v < problem.direct.n; ++v) reset_label(v);
  }

  void operator()(Block& block) {
    RowWriter rows(problem_.summary, block, kPathLanes);
    for (std::size_t tile = block.first; tile < block.last; ++tile) {
      const std::size_t first = tile * kPathLanes;
      const std::size_t lanes = std::min(kPathLanes, problem_.direct.n - first);
      for (std::size_t lane = 0; lane < lanes; ++lane) start(first + lane, lane);
      for (std::size_t round = 0; round < problem_.max_length && !touched_.members().empty();
           ++round)
        extend_improved(block.isa);
      touched_.clear();
      for (NodeId v : reached_.members()) {
        for (std::size_t lane = 0; lane < lanes; ++lane)
          rows.write(first + lane, v, labels_[v * width_ + value_start_ + lane]);
        reset_label(v);
      }
      reached_.clear();
    }
  }

 private:
  void reset_label(NodeId v) {
    for (double* label : {&labels_[v * width_], &offered_[v * width_]}) {
      std::fill_n(label, value_start_, std::numeric_limits<double>::infinity());
      std::fill_n(label + value_start_, kPathLanes, 0.0);
    }
  }

  void start(NodeId source, std::size_t lane) {
    double* label = &labels_[source * width_ + lane];
    for (std::size_t w = 0; w < problem_.words; ++w) label[w * kPathLanes] = 0;
    label[value_start_] = 1;
    touched_.insert(source);
    reached_.insert(source);
  }

  // Nodes offer the labels they had when the round began, so that it adds one edge at most.
  void extend_improved(Isa isa) {
    improved_.clear();
    std::size_t edges = 0;
    for (NodeId u : touched_.members()) {
      const double* label = &labels_[u * width_];
      if (std::equal(label, label + width_, &offered_[u * width_])) continue;
      std::copy_n(label, width_, &offered_[u * width_]);
      improved_.push_back(u);
      edges += problem_.direct.degree(u);
    }
    touched_.clear();
    const bool dense = edges > 2 * std::size_t{problem_.direct.n};  // then marking all is cheaper
    const PathRule rule{problem_.product, problem_.words, problem_.key_steps.data()};
    for (NodeId u : improved_) {
      steps_.add(problem_.direct.degree(u) + 1);
      wide::extend_paths[isa](problem_.direct, rule, u, &offered_[u * width_], labels_.data());
      if (!dense)
        for (NodeId v : problem_.direct.neighbours(u)) touched_.insert(v);
    }
    if (dense)
      for (NodeId v = 0; v < problem_.direct.n; ++v) touched_.insert(v);
    for (NodeId v : touched_.members()) reached_.insert(v);
  }

  const Problem& problem_;
  std::size_t value_start_;  // where a label's values start, after its keys
  std::size_t width_;        // of a whole label
  Aligned<double> labels_;   // the best paths to each node so far
  Aligned<double> offered_;  // each node's label when it was last extended
  NodeSet reached_;          // in any round
  NodeSet touched_;          // in the last round
  std::vector<NodeId> improved_;
  Steps steps_;
};

}  // namespace

Job best_paths(const Csr& direct, PathSearch search, Summary summary) {
  const std::size_t length = std::min<std::size_t>(search.max_length, direct.n);
  if (search.one_by_one && !search.graded)
    return lone_paths(direct, length, search.product, search.tolerance, std::move(summary));
  const Shape shape = summary.shape(direct.n, kPathLanes);
  Problem problem{direct, length, search.product, std::move(summary)};
  if (search.graded) pack_grades(problem, search.grades);
  return make_job<BestPaths>(shape, std::move(problem));
}

}  // namespace netsway

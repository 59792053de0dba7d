// LRIC by PageRank. Every node's out-weight is topped up to n - 1 by an edge to the source i, and
// restarts go to i too. All that returns to i only rescales the solution, so row i is row i of
// (I - 0.85 C / (n - 1))^-1, scaled to sum 1: a power series that falls quickly.
#include "lric/lric.hpp"
#include "lric/stepper.hpp"

namespace netsway {
namespace {

constexpr double kDamping = 0.85;
constexpr double kNegligible = 1e-14;  // of the row's sum off the diagonal

struct Problem {
  Stepper direct;
  Summary summary;
};

class RestartedPagerank {
 public:
  explicit RestartedPagerank(const Problem& problem)
      : problem_(problem), n_(problem.direct.graph.n), term_(n_), next_(n_), series_(n_) {}

  void operator()(Block& block) {
    RowWriter rows(problem_.summary, block);
    for (NodeId source = block.first; source < block.last; ++source) {
      term_.clear();
      series_.clear();
      term_.at(source) = 1;
      double sum = 0;   // of all terms
      double mass = 0;  // of the last term
      do {
        problem_.direct.step(term_, next_, block.isa, steps_);
        std::swap(term_, next_);
        mass = 0;
        for (NodeId v : term_.support()) {
          term_.at(v) *= kDamping / (n_ - 1);
          mass += term_[v];
          series_.at(v) += term_[v];
        }
        sum += mass;
      } while (mass > kNegligible * sum);
      for (NodeId v : series_.support()) rows.write(source, v, series_[v] / (1 + sum));
    }
  }

 private:
  const Problem& problem_;
  NodeId n_;
  SparseVector term_;
  SparseVector next_;
  SparseVector series_;
  Steps steps_;
};

}  // namespace

Job restarted_pagerank(const Csr& direct, Summary summary) {
  const Shape shape = summary.shape(direct.n);
  return make_job<RestartedPagerank>(shape, Problem{Stepper(direct), std::move(summary)});
}

}  // namespace netsway

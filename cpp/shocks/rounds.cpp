// Losses round by round. A round costs only the edges of the nodes that pass something on.
#include "graph/sparse_vector.hpp"
#include "runtime/stop.hpp"
#include "shocks/shocks.hpp"

namespace netsway {
namespace {

constexpr std::size_t kPassSteps = 4;  // what a passing node costs beside its edges
constexpr double kLargestStepLimit = 1e12;

// Plays one scenario at a time.
class Rounds {
 public:
  Rounds(const Csr& impacts, Passing passing)
      : stress(impacts.n), impacts_(impacts), passing_(passing), incoming_(impacts.n) {}

  void start(const Scenarios& scenarios, std::size_t s) {
    stress.clear();
    for (std::size_t k = scenarios.starts[s]; k < scenarios.starts[s + 1]; ++k)
      incoming_.at(scenarios.nodes[k]) += scenarios.shares[k];
    absorb();
  }

  // Plays a round. Returns the largest rise, relative to the stress that it led to.
  double advance() {
    for (const auto& [u, amount] : passes) {
      steps.add(impacts_.degree(u) + kPassSteps);
      impacts_.for_edges(
          u, [&, loss = amount](NodeId v, double impact) { incoming_.at(v) += impact * loss; });
    }
    return absorb();
  }

  SparseVector stress;
  std::vector<std::pair<NodeId, double>> passes;  // who passes on how much in the next round
  Steps steps;

 private:
  // Adds the incoming losses to the stresses, and lists the next passes. Returns as advance does.
  double absorb() {
    passes.clear();
    double largest = 0;
    for (NodeId v : incoming_.support()) {
      const double before = stress[v];
      if (before == 1 || incoming_[v] == 0) continue;
      const bool defaults = before + incoming_[v] >= kDefault;
      const double rise = defaults ? 1 - before : incoming_[v];
      const double after = defaults ? 1 : before + rise;
      stress.at(v) = after;
      largest = std::max(largest, rise / after);
      if (passing_ == Passing::every_rise) passes.emplace_back(v, rise);
      if (passing_ == Passing::first_stress && before == 0) passes.emplace_back(v, after);
      if (passing_ == Passing::default_only && defaults) passes.emplace_back(v, 1);
    }
    incoming_.clear();
    return largest;
  }

  Csr impacts_;
  Passing passing_;
  SparseVector incoming_;
};

struct Problem {
  Csr impacts;
  Scenarios scenarios;
  Passing passing;
  std::vector<double> size;
};

class PassedLosses {
 public:
  explicit PassedLosses(const Problem& problem)
      : problem_(problem), rounds_(problem.impacts, problem.passing), shock_(problem.impacts.n) {}

  void operator()(Block& block) {
    const std::size_t cells = outcome_cells(problem_.impacts.n, problem_.size);
    double* out = block.own_output(cells).data();
    const SparseVector& stress = rounds_.stress;
    for (std::size_t s = block.first; s < block.last; ++s, out += cells) {
      rounds_.start(problem_.scenarios, s);
      for (NodeId v : stress.support()) shock_.at(v) = stress[v];
      while (!rounds_.passes.empty()) rounds_.advance();
      for (NodeId v : stress.support()) {
        if (problem_.size.empty()) {
          out[v] = stress[v];
        } else {
          out[kAddedLoss] += problem_.size[v] * (stress[v] - shock_[v]);
          const bool has_defaulted = stress[v] == 1;  // added as a number, which spares a branch
          out[kDefaultCount] += has_defaulted;
        }
      }
      shock_.clear();
    }
  }

 private:
  const Problem& problem_;
  Rounds rounds_;
  SparseVector shock_;  // the stresses before the first round
};

}  // namespace

Job passed_losses(const Csr& impacts, Scenarios scenarios, Passing passing,
                  std::vector<double> size) {
  scenarios.require_valid(impacts.n);
  require(passing != Passing::every_rise, "that would never end");
  const Shape shape{scenarios.count(), scenarios.count() * outcome_cells(impacts.n, size)};
  return make_job<PassedLosses>(shape,
                                Problem{impacts, std::move(scenarios), passing, std::move(size)});
}

std::vector<double> loss_rounds(const Csr& impacts, Scenarios scenario, Passing passing,
                                double tolerance, double most_steps) {
  scenario.require_valid(impacts.n);
  require(scenario.count() == 1 && tolerance > 0 && most_steps < kLargestStepLimit,
          "bad scenario or limits");
  const std::size_t n = impacts.n;
  const Csr in = impacts.reversed();
  constexpr double kNone = -1;
  std::vector<double> course(2 * n + 1, kNone);
  const auto default_round = std::span(course).subspan(0, n);
  const auto costliest_debtor = std::span(course).subspan(n, n);
  double& round_count = course.back();
  round_count = 0;
  std::vector<double> passed(n);  // by each node, in all rounds so far
  Rounds rounds(impacts, passing);
  rounds.start(scenario, 0);
  for (NodeId v : rounds.stress.support())
    if (rounds.stress[v] == 1) default_round[v] = 0;
  const auto note_default = [&](NodeId v) {
    default_round[v] = round_count;
    double largest_loss = 0;
    in.for_edges(v, [&](NodeId u, double impact) {
      const double loss = impact * passed[u];
      if (loss > largest_loss) {
        largest_loss = loss;
        costliest_debtor[v] = u;
      }
    });
  };
  while (!rounds.passes.empty() && rounds.steps.count() < most_steps) {
    const auto passes = rounds.passes;
    const double rise = rounds.advance();
    if (rise == 0) break;
    ++round_count;
    for (const auto& [u, amount] : passes) passed[u] += amount;
    for (const auto& [u, amount] : passes) {
      for (NodeId v : impacts.neighbours(u))
        if (rounds.stress[v] == 1 && default_round[v] == kNone) note_default(v);
    }
    if (passing == Passing::every_rise && rise < tolerance) break;
  }
  return course;
}

}  // namespace netsway

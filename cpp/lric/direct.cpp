// Direct influence (formula 1): a voter's weight over that of the lightest critical group in which
// it is pivotal. A node's voters are its in-neighbours, and its quota is its threshold.
//
// That is subset sum, and no one method suits all weights. A greedy fill (greedy_fill.hpp) settles
// most voters of real flows, if need be with a better bound than the quota (rough_lattice.hpp).
// Each of the rest gets a search of its own (partner_search.hpp).
// Whenever those searches have doubled their work, as much again goes to two methods that settle
// many voters at once: near_misses.hpp where sums lie densely, and sweep.hpp where they do not. So
// a node takes a few times as long as its best method would.
//
// The time goes to sorting the voters, and at nodes that have 20 to 100 to merging tables of sums.
#include "lric/greedy_fill.hpp"
#include "lric/near_misses.hpp"
#include "lric/partner_search.hpp"
#include "lric/sweep.hpp"

namespace netsway {
namespace {

// A voter below this part of the quota has next to no influence even if it is pivotal, and is the
// hardest to settle. It gets a search of some milliseconds, whatever the budget.
constexpr double kVanishing = 1e-7;
constexpr double kVanishingEffort = (1 << 19) - 1;

constexpr std::size_t kStepsPerEffort = 16;  // that a search takes for each unit of its own effort
constexpr std::size_t kFirstEffortPerVoter = 16;
constexpr double kLeastGrade = 1e-300;  // a weight is divided by it

struct Problem {
  Csr in;
  std::vector<double> thresholds;
  std::size_t max_group;
  Precision precision;
  double budget;
};

class DirectInfluence {
 public:
  explicit DirectInfluence(const Problem& problem)
      : problem_(problem), ballot_(problem.in, problem.precision) {}

  void operator()(Block& block) {
    const EdgeId first_edge = problem_.in.offsets[block.first];
    const auto cells = block.output(first_edge, problem_.in.offsets[block.last] - first_edge);
    for (NodeId j = block.first; j < block.last; ++j) {
      if (!ballot_.open(j, problem_.thresholds[j], problem_.max_group, cells, first_edge)) continue;
      fill_greedily(block.isa);
      if (ballot_.has_open_main_voter() && ballot_.light_count() > kAlwaysExact) {
        ballot_.raise_floor(lattice_.find_floor(ballot_.voters, ballot_.first_light));
        if (ballot_.floor() > ballot_.voters.quota) fill_greedily(block.isa);
      }
      near_misses_.start_ballot();
      sweep_.start_ballot(ballot_);
      settle_main();
      settle_tiny();
    }
  }

 private:
  void fill_greedily(Isa isa) {
    if (!ballot_.seats_matter && ballot_.voters.size() <= GreedyFill::kMostVoters)
      greedy_.settle(ballot_, isa, steps_);
  }

  // Gives each method the same effort in turn, and doubles it until no main voter is open.
  void settle_main() {
    search_.forget_table();
    for (std::size_t effort = first_effort(); ballot_.has_open_main_voter(); effort *= 2) {
      if (!ballot_.seats_matter) {
        near_misses_.settle(ballot_, lattice_, effort, steps_);
        if (ballot_.has_open_main_voter()) sweep_.settle(ballot_, effort, steps_);
      }
      const std::size_t last_step = steps_.count() + effort;
      while (ballot_.has_open_main_voter() && steps_.count() < last_step)
        if (!search_for(ballot_.open_voters().front(), effort)) break;
    }
  }

  // Whether a search of this effort is to get the voter's whole budget, and be its last.
  bool is_last_try(std::size_t voter, double effort) const {
    return ballot_.seats_matter || effort >= kStepsPerEffort * budget_of(voter);
  }

  // Searches for one voter's partners. False if the voter is still open.
  bool search_for(std::size_t voter, double effort) {
    const Units own = ballot_.voters.weight[voter];
    const Units quota = ballot_.voters.quota;
    const bool is_last = is_last_try(voter, effort);
    const double most_effort = is_last ? budget_of(voter) : effort / kStepsPerEffort;
    const auto [partners, finished] = search_.run(ballot_, voter, most_effort, steps_);
    if (finished)
      ballot_.settle(voter, partners < quota ? ballot_.share(voter, partners + own) : 0);
    else if (is_last)
      give_up(voter);
    return ballot_.forget_settled();
  }

  // Bisects for the last tiny voter who is ever pivotal. Mostly that is the lightest of all.
  void settle_tiny() {
    const Voters& voters = ballot_.voters;
    std::size_t first_in_doubt = ballot_.first_never();
    std::size_t first_never = first_in_doubt;
    for (std::size_t i = first_never - 1; ballot_.first_unproved() < first_in_doubt;) {
      const Verdict verdict = judge_tiny(i);
      if (verdict == Verdict::all_settled) return;
      const std::size_t first_equal = voters.first_below(0, voters.weight[i] + 1);
      if (verdict == Verdict::pivotal) {
        ballot_.prove_pivotal(i);
      } else {
        first_in_doubt = first_equal;
      }
      if (verdict == Verdict::never) first_never = first_equal;
      i = (ballot_.first_unproved() + first_in_doubt) / 2;
    }
    for (std::size_t i = first_in_doubt; i < first_never;
         i = voters.first_below(i, voters.weight[i]))
      give_up(i);
  }

  enum class Verdict { pivotal, never, unknown, all_settled };

  // Whether a tiny voter is ever pivotal. The sweep may tell that for all of them at once.
  Verdict judge_tiny(std::size_t voter) {
    search_.forget_table();
    for (std::size_t effort = first_effort();; effort *= 2) {
      const bool is_last = is_last_try(voter, effort);
      const double most_effort = is_last ? budget_of(voter) : effort / kStepsPerEffort;
      const auto [partners, finished] = search_.run(ballot_, voter, most_effort, steps_);
      if (partners < ballot_.voters.quota) return Verdict::pivotal;
      if (finished) return Verdict::never;
      if (is_last) return Verdict::unknown;
      if (const auto never = sweep_.first_never_pivotal(ballot_.voters, effort, steps_)) {
        ballot_.prove_pivotal(*never - 1);
        return Verdict::all_settled;
      }
    }
  }

  std::size_t first_effort() const { return kFirstEffortPerVoter * ballot_.light_count(); }

  bool is_vanishing(std::size_t voter) const {
    return ballot_.voters.weight[voter] < kVanishing * ballot_.voters.quota;
  }

  double budget_of(std::size_t voter) const {
    return is_vanishing(voter) ? kVanishingEffort : problem_.budget;
  }

  void give_up(std::size_t voter) {
    const double influence = ballot_.share(voter, ballot_.voters.quota);
    ballot_.settle(voter, is_vanishing(voter) ? assumed(influence) : kUnsettled);
  }

  const Problem& problem_;
  Ballot ballot_;
  GreedyFill greedy_;
  RoughLattice lattice_;
  NearMisses near_misses_;
  Sweep sweep_;
  PartnerSearch search_;
  Steps steps_;
};

}  // namespace

Job direct_influence(const Csr& in, std::vector<double> thresholds, std::size_t max_group,
                     Precision precision, double budget) {
  require_thresholds(in, thresholds);
  require(precision.tolerance >= 0 && precision.tolerance <= 1, "bad tolerance");
  require(precision.per_log >= 0 && precision.per_log <= 1, "bad tolerance");
  require_within(precision.grades, kLeastGrade, 1.0, "bad grade limit");
  return make_job<DirectInfluence>(
      {in.n, in.edge_count()},
      Problem{in, std::move(thresholds), max_group, std::move(precision), budget});
}

}  // namespace netsway

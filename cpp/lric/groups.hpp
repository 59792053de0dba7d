// Sums over one node's critical groups: what the exact methods and the sampler share.
//
// A pivotal member i of a group S earns own(i) + the sum of bonus(i, h) over the other members h.
// SRIC divides that by |S|. The pivotal index is the case in which own and bonus are all 1.
#pragma once

#include "lric/lric.hpp"
#include "lric/voters.hpp"
#include "runtime/random.hpp"
#include "runtime/stop.hpp"

namespace netsway {

// One node's vote, and what its pivotal voters earn.
struct Game {
  Voters voters;
  Payoff payoff;
  std::vector<double> own;  // SRIC only: w_ij
  CsrBuilder bonus;         // SRIC only: min(w_ih, w_hj), by voter

  // Whether a group's size must be tracked to keep to max_group.
  bool limited() const {
    return payoff == Payoff::bundle ? voters.max_group < voters.size() : voters.limit_binds();
  }

  template <class Visit>
  void for_bonuses(std::size_t i, Visit visit) const {
    for (EdgeId e = bonus.offsets[i]; e < bonus.offsets[i + 1]; ++e)
      visit(bonus.heads[e], bonus.weights[e]);
  }
};

// Each voter's earnings, or the number of critical groups alone, times exp(log_scale).
// A sampled tally holds that once for each of its independent batches.
struct Tally {
  std::vector<double> values;
  std::size_t batches = 1;  // a voter's batches stand together in `values`
  double log_scale = 0;
};

// The logarithm of the binomial coefficient C(n, k).
double log_choose(double n, double k);
// The logarithm of the number of subsets of at most k among n.
double log_subsets(std::size_t n, std::size_t k);

// The steps that each method would take; infinite where it does not apply.
double listing_cost(const Game& game, Steps& steps);
double halving_cost(const Game& game);

Tally tally_by_listing(const Game& game, Isa isa, Steps& steps);
Tally tally_by_halving(const Game& game, Steps& steps);
Tally tally_by_sampling(const Game& game, std::size_t samples, Random random, Isa isa);

}  // namespace netsway

// A quick way to show that a voter is pivotal in a group that weighs the quota, or as near it as
// the tolerance asks. No critical group is lighter, so that ends the voter's search.
#pragma once

#include "lric/ballot.hpp"
#include "lric/wide.hpp"
#include "runtime/random.hpp"
#include "runtime/stop.hpp"

namespace netsway {

// Fills each voter's group with the others, heaviest first. Where weights span many orders, as real
// flows do, the light ones fill the last gap, and this settles nearly all. A try costs a hundredth
// of a search, so it is repeated with a different few of the heavier voters left out.
class GreedyFill {
 public:
  static constexpr std::size_t kMostVoters = 1024;  // a round is quadratic in them

  void settle(Ballot& ballot, Isa isa, Steps& steps) {
    std::size_t idle = 0;
    for (std::size_t round = 0; idle < kIdleRounds && ballot.has_open_voter(); ++round) {
      open_ = ballot.open_voters();
      draw_pool(ballot, round);
      for (std::size_t first = 0; first < open_.size(); first += kGreedyLanes)
        try_lanes(ballot, first, isa);
      steps.add(open_.size() * pool_.size());
      idle = ballot.forget_settled() ? 0 : idle + 1;
    }
  }

 private:
  static constexpr std::size_t kIdleRounds = 3;  // in a row that settle nobody, before it gives up
  static constexpr std::size_t kLeaveOutOneIn = 8;

  // Equal weights are left out together, so that they get equal answers. The lightest third always
  // stays, to fill gaps with.
  void draw_pool(const Ballot& ballot, std::size_t round) {
    const auto& weight = ballot.voters.weight;
    pool_.assign(weight.size(), 0);
    Random random(0, round);
    bool left_out = false;
    for (std::size_t i = ballot.first_light; i < pool_.size(); ++i) {
      if (i == 0 || weight[i] != weight[i - 1]) {
        const bool is_in_lightest_third = 3 * i >= 2 * pool_.size();
        left_out = round > 0 && !is_in_lightest_third && random.below(kLeaveOutOneIn) == 0;
      }
      pool_[i] = left_out ? 0 : weight[i];
    }
  }

  // Fills a group for each of kGreedyLanes open voters from `first` on, and offers it to the
  // ballot.
  void try_lanes(Ballot& ballot, std::size_t first, Isa isa) const {
    std::uint64_t voters[kGreedyLanes] = {};
    std::uint64_t missing[kGreedyLanes] = {};
    std::uint64_t excess[kGreedyLanes];
    const std::size_t lanes = std::min(kGreedyLanes, open_.size() - first);
    const Units quota = ballot.voters.quota;
    for (std::size_t k = 0; k < lanes; ++k) {
      voters[k] = open_[first + k];
      missing[k] = quota - ballot.voters.weight[voters[k]];
    }
    wide::greedy_excess[isa](pool_.data(), pool_.size(), voters, missing, excess);
    for (std::size_t k = 0; k < lanes; ++k)
      if (excess[k] < static_cast<std::uint64_t>(quota)) ballot.offer_group(voters[k], excess[k]);
  }

  std::span<const std::size_t> open_;
  std::vector<std::uint64_t> pool_;  // the voters' weights, or 0 for those left out
};

}  // namespace netsway

// Looks for groups that weigh the quota, or as near it as the tolerance asks. No critical group is
// lighter, and every member of one is pivotal in it, so a single find settles about half the
// voters.
//
// A try fills a random group to just below the quota, and then makes the best exchange of a member
// for an outsider. Where weights span many orders, as real flows do, the light voters fill the last
// gap. Where they are alike, as in [1, 2], the n^2 / 4 exchanges do, and one pass sees them all.
#pragma once

#include "lric/ballot.hpp"
#include "lric/rough_lattice.hpp"
#include "runtime/random.hpp"
#include "runtime/stop.hpp"

namespace netsway {

class NearMisses {
 public:
  void start_ballot() { tries_ = 0; }

  // Tries until all are settled, or `effort` steps in a row have settled nobody.
  void settle(Ballot& ballot, const RoughLattice& lattice, std::size_t effort, Steps& steps) {
    const std::size_t steps_per_try = kStepsPerVoter * ballot.light_count();
    for (std::size_t idle = 0; idle < effort && ballot.has_open_voter();) {
      steps.add(steps_per_try);
      // Where a floor is known, every other try starts from the group that gave it.
      const bool starts_at_floor = ballot.floor() > ballot.voters.quota && tries_ % 2 == 1;
      const Units missing = starts_at_floor ? fill_cheaply(ballot, lattice) : fill(ballot);
      idle = exchange(ballot, missing) ? 0 : idle + steps_per_try;
    }
  }

 private:
  static constexpr std::size_t kStepsPerVoter = 3;
  static constexpr std::size_t kFewOpenOneIn = 4;  // open voters are few below this part of all
  static constexpr double kChanceOfOpen = 0.75;    // that each of those few is invited first
  // A change may leave up to this times what was missing. It is above 1, so that tries differ.
  static constexpr double kMostLeft = 1.5;
  static constexpr Units kNobody = 0;  // the weight of the member whom a mere addition replaces

  // Open voters go first, once they are few. Each of the others joins with the chance that would
  // just fill the group, so that members and outsiders are mixed at every weight. Returns what is
  // missing.
  Units fill(const Ballot& ballot) {
    const Voters& voters = ballot.voters;
    Random random(0, tries_++);
    is_member_.assign(voters.size(), 0);
    Units missing = voters.quota;
    Units undecided_total = ballot.light_total();
    // Without branches, since whether a voter joins is random.
    const auto invite = [&](std::size_t i, bool is_wanted) {
      const bool is_free = !is_member_[i];
      const bool fits = voters.weight[i] < missing;
      const bool joins = is_wanted & is_free & fits;
      is_member_[i] |= joins;
      missing -= joins ? voters.weight[i] : 0;
    };
    const auto open = ballot.open_voters();
    invite(open[random.below(open.size())], true);
    if (open.size() <= ballot.light_count() / kFewOpenOneIn)
      for (std::size_t i : open) invite(i, random.uniform() < kChanceOfOpen);
    undecided_total -= voters.quota - missing;
    for (std::size_t i = ballot.first_light; i < voters.size(); ++i) {
      const Units undecided = is_member_[i] ? 0 : voters.weight[i];
      invite(i, random.uniform() * undecided_total < missing);
      undecided_total -= undecided;
    }
    return missing;
  }

  // Starts from the group that gave the floor, and one open voter. Others join or leave only where
  // that brings it nearer to the quota, since each change costs some of the tolerance.
  Units fill_cheaply(const Ballot& ballot, const RoughLattice& lattice) {
    const Voters& voters = ballot.voters;
    Random random(0, tries_++);
    const auto open = ballot.open_voters();
    const std::size_t wanted = open[random.below(open.size())];
    is_member_.assign(voters.size(), 0);
    Units missing = voters.quota;
    for (std::size_t i = ballot.first_light; i < voters.size(); ++i) {
      is_member_[i] = i == wanted || lattice.is_cheap(i);
      missing -= is_member_[i] ? voters.weight[i] : 0;
    }
    for (std::size_t i = ballot.first_light; i < voters.size(); ++i) {
      const Units change = is_member_[i] ? -voters.weight[i] : voters.weight[i];
      const bool helps =
          std::abs(missing - change) < kMostLeft * random.uniform() * std::abs(missing);
      if (!helps || i == wanted) continue;
      is_member_[i] = !is_member_[i];
      missing -= change;
    }
    return missing;
  }

  // Makes the exchange that passes the quota by least. True if that settled an open voter.
  bool exchange(Ballot& ballot, Units missing) {
    list_sides(ballot);
    const auto& weight = ballot.voters.weight;
    const auto weight_of = [&](std::size_t k) {
      return k < members_.size() ? weight[members_[k]] : kNobody;
    };
    Units least_excess = ballot.voters.quota;
    std::size_t leaving = 0;
    std::size_t joining = 0;
    // Both lists fall in weight. An exchange that is enough is tried with a lighter outsider, and
    // one that is not with a lighter member. Adding the truth values spares a branch.
    std::size_t member = 0;
    std::size_t outsider = 0;
    while (member <= members_.size() && outsider < outsiders_.size()) {
      const Units excess = weight[outsiders_[outsider]] - weight_of(member) - missing;
      if (excess >= 0 && excess < least_excess) {
        least_excess = excess;
        leaving = member;
        joining = outsider;
      }
      outsider += excess >= 0;
      member += excess < 0;
    }
    if (least_excess >= ballot.widest_excess()) return false;
    if (leaving == members_.size()) members_.emplace_back();
    members_[leaving] = outsiders_[joining];
    for (std::size_t i : members_) ballot.offer_group(i, least_excess);
    return ballot.forget_settled();
  }

  // Splits the light voters into members and outsiders. To spare a branch, each is written to both
  // lists, and only its own list grows.
  void list_sides(const Ballot& ballot) {
    members_.resize(ballot.light_count());
    outsiders_.resize(ballot.light_count());
    std::size_t member = 0;
    std::size_t outsider = 0;
    for (std::size_t i = ballot.first_light; i < is_member_.size(); ++i) {
      members_[member] = outsiders_[outsider] = i;
      member += is_member_[i];
      outsider += !is_member_[i];
    }
    members_.resize(member);
    outsiders_.resize(outsider);
  }

  std::size_t tries_ = 0;
  std::vector<std::uint8_t> is_member_;
  std::vector<std::size_t> members_;
  std::vector<std::size_t> outsiders_;
};

}  // namespace netsway

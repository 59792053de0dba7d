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
      const bool is_by_price = ballot.floor() > ballot.voters.quota && tries_ % 2;
      const Units missing = is_by_price ? fill_cheaply(ballot, lattice) : fill(ballot);
      idle = exchange(ballot, missing) ? 0 : idle + steps_per_try;
    }
  }

 private:
  static constexpr std::size_t kStepsPerVoter = 3;
  static constexpr std::size_t kFewOpenOneIn = 4;
  static constexpr double kChanceOfOpen = 0.75;
  static constexpr double kMostLeft = 1.5;  // of what is missing, after a change; so some always do
  static constexpr Units kNobody = 0;  // the weight of the member whom a mere addition replaces

  // Open voters go first, once they are few. Each of the others joins with the chance that would
  // just fill the group, so that members and outsiders are mixed at every weight. Returns what is
  // missing.
  Units fill(const Ballot& ballot) {
    const Voters& voters = ballot.voters;
    Random random(0, tries_++);
    is_member_.assign(voters.size(), 0);
    Units missing = voters.quota, left = ballot.light_total();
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
    left -= voters.quota - missing;
    for (std::size_t i = ballot.first_light; i < voters.size(); ++i) {
      const Units undecided = is_member_[i] ? 0 : voters.weight[i];
      invite(i, random.uniform() * left < missing);
      left -= undecided;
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

  // Whether that settled an open voter.
  bool exchange(Ballot& ballot, Units missing) {
    list_sides(ballot);
    const auto& weight = ballot.voters.weight;
    const auto weight_of = [&](std::size_t k) {
      return k < members_.size() ? weight[members_[k]] : kNobody;
    };
    Units least_excess = ballot.voters.quota;
    std::size_t leaving = 0, joining = 0;
    // Both lists fall. An exchange that is enough is tried with a lighter outsider, and one that is
    // not with a lighter member.
    for (std::size_t in = 0, out = 0; in <= members_.size() && out < outsiders_.size();) {
      const Units excess = weight[outsiders_[out]] - weight_of(in) - missing;
      if (excess >= 0 && excess < least_excess) {
        least_excess = excess;
        leaving = in;
        joining = out;
      }
      out += excess >= 0;
      in += excess < 0;
    }
    if (least_excess >= ballot.widest_excess()) return false;
    if (leaving == members_.size()) members_.emplace_back();
    members_[leaving] = outsiders_[joining];
    for (std::size_t i : members_) ballot.offer_group(i, least_excess);
    return ballot.forget_settled();
  }

  void list_sides(const Ballot& ballot) {
    members_.resize(ballot.light_count());
    outsiders_.resize(ballot.light_count());
    std::size_t in = 0, out = 0;
    for (std::size_t i = ballot.first_light; i < is_member_.size(); ++i) {
      members_[in] = outsiders_[out] = i;
      in += is_member_[i];
      out += !is_member_[i];
    }
    members_.resize(in);
    outsiders_.resize(out);
  }

  std::size_t tries_ = 0;
  std::vector<std::uint8_t> is_member_;
  std::vector<std::size_t> members_, outsiders_;
};

}  // namespace netsway

// For each voter, the distinct sums of the heavier ones that fall short of the quota, but by no
// more than it and the lighter ones can add. Weights of two significant digits have few such sums.
#pragma once

#include "lric/ballot.hpp"
#include "lric/runs.hpp"
#include "runtime/stop.hpp"

namespace netsway {

// A voter's list of such sums is its level. Levels are added from the heaviest light voter on.
class HeavySums {
 public:
  void start_ballot(const Ballot& ballot) {
    first_ = ballot.first_light;
    rounding_ = ballot.voters.lattice ? 0 : kRounding;
    if (sums_.empty()) sums_.resize(1);
    sums_[0] = 0;
    level_ends_.assign({0, 1});
  }

  // The last voter that has its level.
  std::size_t reach() const { return first_ + level_ends_.size() - 2; }
  bool is_out_of_room() const { return level_ends_.back() + 2 * level(reach()).size() > kMostSums; }

  // The voter's sums, in rising order. It is ever pivotal just if there are any: adding it and the
  // lighter ones in turn, one of them passes the quota, and the voter could take that one's place.
  std::span<const Units> level(std::size_t voter) const {
    const std::size_t k = voter - first_;
    return {sums_.data() + level_ends_[k], sums_.data() + level_ends_[k + 1]};
  }

  // Makes the next level, by merging the last one's sums without its voter and with it.
  void add_level(const Voters& voters, Steps& steps) {
    const std::size_t i = reach();
    const std::size_t end = level_ends_.back();
    const std::size_t room = end + 2 * level(i).size();
    if (sums_.size() < room) sums_.resize(std::min(2 * room, kMostSums));
    const auto sums = level(i);
    const Units weight = voters.weight[i];
    const Units least = voters.quota - (voters.total() - voters.before[i + 1]);
    auto without = std::ranges::lower_bound(sums, least);
    auto with = sums.begin();
    const auto with_end = std::ranges::lower_bound(sums, voters.quota - weight);
    Units* out = sums_.data() + end;
    Units last = -kRounding - 1;  // so that a first sum of 0 is new
    // The merge has no branches, since they could not be predicted. Every sum is written, and the
    // place moves on only if it is new.
    const auto append = [&](Units sum) {
      const bool is_new = sum - last > rounding_;
      *out = sum;
      out += is_new;
      last = is_new ? sum : last;
    };
    while (without != sums.end() && with != with_end) {
      const bool without_first = *without <= *with + weight;
      append(without_first ? *without : *with + weight);
      without += without_first;
      with += !without_first;
    }
    for (; without != sums.end(); ++without) append(*without);
    for (; with != with_end; ++with) append(*with + weight);
    level_ends_.push_back(out - sums_.data());
    steps.add(sums.size() + 1);
  }

  // Lowers lightest[i] to the weight of voter i's lightest critical group, for each i before
  // `split`. `groups` comes with the lightest critical group that begins with each sum of level
  // `split`, and is carried back from level to level.
  void find_lightest(const Voters& voters, std::size_t split, std::vector<Units>& groups,
                     std::span<Units> lightest, Steps& steps) {
    for (std::size_t i = split; i-- > first_;) {
      const auto sums = level(i);
      const auto next = level(i + 1);
      earlier_groups_.resize(sums.size());
      const Units least = voters.quota - (voters.total() - voters.before[i + 1]);
      // The sums are asked for in rising order. Each is there, or one within rounding below it.
      const auto group_from = [&](Units sum, std::size_t& k) {
        if (sum >= voters.quota) return sum;
        if (sum < least) return kNoSum;
        while (k + 1 < next.size() && next[k + 1] <= sum) ++k;
        return groups[k];
      };
      std::size_t without = 0;
      std::size_t with = 0;
      for (std::size_t k = 0; k < sums.size(); ++k) {
        const Units joined = group_from(sums[k] + voters.weight[i], with);
        lightest[i] = std::min(lightest[i], joined);
        earlier_groups_[k] = std::min(joined, group_from(sums[k], without));
      }
      groups.swap(earlier_groups_);
      steps.add(sums.size());
    }
  }

 private:
  static constexpr std::size_t kMostSums = 4 << 20;  // 32 MB
  // Off a lattice, 0.1 + 0.2 and 0.3 differ by a few units. This is the last bit of the total, and
  // 4,000 times less than the slack.
  static constexpr Units kRounding = 512;

  std::size_t first_ = 0;                // the voter of the first level
  Units rounding_ = 0;                   // sums that differ by no more count as one
  std::vector<Units> sums_;              // all levels, end to end
  std::vector<Units> earlier_groups_;    // scratch space for find_lightest
  std::vector<std::size_t> level_ends_;  // within sums_, after a leading 0
};

}  // namespace netsway

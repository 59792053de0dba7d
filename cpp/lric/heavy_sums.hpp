// For each voter, the distinct sums of the heavier ones that fall short of the quota, but by no
// more than it and the lighter ones can add. Weights of two significant digits have few such sums.
#pragma once

#include "lric/ballot.hpp"
#include "lric/runs.hpp"
#include "runtime/stop.hpp"

namespace netsway {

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

  // A voter is ever pivotal just if this is not empty: adding it and the lighter ones in turn, one
  // of them passes the quota, and the voter could take that one's place.
  std::span<const Units> level(std::size_t voter) const {
    const std::size_t k = voter - first_;
    return {sums_.data() + level_ends_[k], sums_.data() + level_ends_[k + 1]};
  }

  void add_level(const Voters& voters, Steps& steps) {
    const std::size_t i = reach(), end = level_ends_.back(), room = end + 2 * level(i).size();
    if (sums_.size() < room) sums_.resize(std::min(2 * room, kMostSums));
    const auto sums = level(i);
    const Units weight = voters.weight[i];
    const Units least = voters.quota - (voters.total() - voters.before[i + 1]);
    auto without = std::ranges::lower_bound(sums, least), with = sums.begin();
    const auto with_end = std::ranges::lower_bound(sums, voters.quota - weight);
    Units* out = sums_.data() + end;
    Units last = -kRounding - 1;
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

  // From the lightest critical group that begins with each sum of level `split`, back to that of
  // each heavier voter.
  void find_lightest(const Voters& voters, std::size_t split, std::vector<Units>& groups,
                     std::span<Units> lightest, Steps& steps) {
    for (std::size_t i = split; i-- > first_;) {
      const auto sums = level(i), next = level(i + 1);
      earlier_.resize(sums.size());
      const Units least = voters.quota - (voters.total() - voters.before[i + 1]);
      // The sums are asked for in rising order. Each is there, or one within rounding below it.
      const auto group_from = [&](Units sum, std::size_t& k) {
        if (sum >= voters.quota) return sum;
        if (sum < least) return kNoSum;
        while (k + 1 < next.size() && next[k + 1] <= sum) ++k;
        return groups[k];
      };
      std::size_t without = 0, with = 0;
      for (std::size_t k = 0; k < sums.size(); ++k) {
        const Units joined = group_from(sums[k] + voters.weight[i], with);
        lightest[i] = std::min(lightest[i], joined);
        earlier_[k] = std::min(joined, group_from(sums[k], without));
      }
      groups.swap(earlier_);
      steps.add(sums.size());
    }
  }

 private:
  static constexpr std::size_t kMostSums = 4 << 20;  // 32 MB
  // Off a lattice, 0.1 + 0.2 and 0.3 differ by a few units. This is the last bit of the total, and
  // 4,000 times less than the slack.
  static constexpr Units kRounding = 512;

  std::size_t first_ = 0;
  Units rounding_ = 0;
  std::vector<Units> sums_, earlier_;
  std::vector<std::size_t> level_ends_;
};

}  // namespace netsway

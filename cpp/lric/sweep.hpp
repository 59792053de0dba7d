// The lightest critical group of every voter at once.
//
// A group of voter i is a subset of those before it, i itself, and a subset of those after it. The
// sums of the latter are tabled from the light end, one level for each voter. The sums of the
// former matter only within the weight still to come of the quota. So both tables are no wider than
// the voters from i on weigh, which in real flows is a small part of the whole. The two grow
// towards each other, the smaller first, until they meet.
//
// Nothing in it is random, so it also serves where no group comes near the quota.
#pragma once

#include <optional>

#include "lric/ballot.hpp"
#include "lric/heavy_sums.hpp"
#include "lric/runs.hpp"
#include "runtime/stop.hpp"

namespace netsway {

class Sweep {
 public:
  void start_ballot(const Ballot& ballot) {
    gap_ = ballot.usual_gap();
    split_ = ballot.voters.size();
    if (light_.empty()) light_.resize(1);
    light_[0] = {0, 0};
    level_ends_.assign({0, 1});
    heavy_.start_ballot(ballot);
    is_done_ = false;
    carried_.clear();
  }

  // Takes about `effort` more steps. Once it is done, it has settled the open voters that are not
  // tiny, save a few whose answer must be finer than the tables are.
  void settle(Ballot& ballot, std::size_t effort, Steps& steps) {
    const std::size_t last_step = steps.count() + effort;
    while (!is_done_ && heavy_.reach() < split_) {
      if (steps.count() > last_step) return;
      const bool heavy_is_smaller = heavy_.level(heavy_.reach()).size() < level(split_).size();
      if (heavy_is_smaller && !heavy_.is_out_of_room())
        heavy_.add_level(ballot.voters, steps);
      else if (!is_out_of_room())
        add_level(ballot.voters, steps);
      else
        is_done_ = true;
    }
    if (is_done_) return;
    if (carried_.empty()) sweep_heavy(ballot, steps);
    sweep_light(ballot, last_step, steps);
    ballot.settle_by_lightest_groups(std::span(lightest_).first(next_), gap_);
  }

  // The first voter who is never pivotal, if `effort` more steps tell it.
  std::optional<std::size_t> first_never_pivotal(const Voters& voters, std::size_t effort,
                                                 Steps& steps) {
    const std::size_t last_step = steps.count() + effort;
    while (!heavy_.level(heavy_.reach()).empty()) {
      if (steps.count() > last_step || heavy_.is_out_of_room()) return std::nullopt;
      heavy_.add_level(voters, steps);
    }
    std::size_t first = heavy_.reach();
    while (heavy_.level(first - 1).empty()) --first;
    return first;
  }

 private:
  static constexpr std::size_t kMostRuns = 4 << 20;  // 64 MB

  bool is_out_of_room() const { return level_ends_.back() + 2 * level(split_).size() > kMostRuns; }

  // The sums of the voters from `first` on.
  std::span<const Run> level(std::size_t first) const {
    const std::size_t k = level_ends_.size() - 2 - (first - split_);
    return {light_.data() + level_ends_[k], light_.data() + level_ends_[k + 1]};
  }

  // Takes one more voter, the one before split_, into the light tables.
  void add_level(const Voters& voters, Steps& steps) {
    const std::size_t end = level_ends_.back();
    const std::size_t room = end + 2 * level(split_).size();
    if (light_.size() < room) light_.resize(std::min(2 * room, kMostRuns));
    const auto last = level(split_);
    const Run* out =
        unite(last, last, voters.weight[split_ - 1], gap_, ceiling(voters), &light_[end]);
    level_ends_.push_back(out - light_.data());
    --split_;
    steps.add(last.size());
  }

  // A voter's partners weigh less than the quota, or it is not pivotal.
  static Units ceiling(const Voters& voters) { return voters.quota; }

  // Once the tables have met, finds the lightest groups of the voters before split_.
  void sweep_heavy(const Ballot& ballot, Steps& steps) {
    const Units quota = ballot.voters.quota;
    const auto runs = level(split_);
    const auto sums = heavy_.level(split_);
    groups_.resize(sums.size());
    auto run = runs.begin();
    for (std::size_t k = sums.size(); k-- > 0;) {
      while (run != runs.end() && sums[k] + run->high < quota) ++run;
      groups_[k] = run == runs.end() ? kNoSum : std::max(sums[k] + run->low, quota);
    }
    lightest_.assign(ballot.voters.size(), kNoSum);
    heavy_.find_lightest(ballot.voters, split_, groups_, lightest_, steps);
    for (Units sum : sums) carried_.push_back({sum, sum});
    before_ = carried_;
    next_ = split_;
  }

  // Carries the heavy sums on through the light voters, now as runs.
  void sweep_light(const Ballot& ballot, std::size_t last_step, Steps& steps) {
    const Voters& voters = ballot.voters;
    for (; next_ <= ballot.last_to_sweep(); ++next_) {
      const std::size_t i = next_;
      const Units least_useful = voters.quota - (voters.total() - voters.before[i]);
      const auto is_useless = [&](Run run) { return run.high < least_useful; };
      before_ = {std::ranges::partition_point(before_, is_useless), before_.end()};
      if (before_.empty()) continue;
      if (steps.count() > last_step) return;
      if (before_.size() > kMostRuns / 2) break;
      steps.add(before_.size());
      if (ballot.is_open(i)) {
        const Units partners = least_pair(before_, level(i + 1), voters.quota - voters.weight[i]);
        if (partners != kNoSum) lightest_[i] = partners + voters.weight[i];
      }
      if (spare_.size() < 2 * before_.size()) spare_.resize(2 * before_.size());
      Run* end = unite(before_, before_, voters.weight[i], gap_, ceiling(voters), spare_.data());
      before_ = {spare_.data(), end};
      carried_.swap(spare_);
    }
    is_done_ = true;
  }

  // As least_sum, over the sums of one from each. Two runs add up to a run with the same gap.
  static Units least_pair(std::span<const Run> a, std::span<const Run> b, Units need) {
    Units least = kNoSum;
    // It walks up `a` and down `b`. Adding the truth values spares a branch that cannot be
    // predicted.
    std::size_t i = 0;
    std::size_t k = b.size();
    while (i < a.size() && k > 0 && least > need) {
      const bool is_enough = a[i].high + b[k - 1].high >= need;
      least = std::min(least, is_enough ? a[i].low + b[k - 1].low : kNoSum);
      k -= is_enough;
      i += !is_enough;
    }
    return std::max(least, need);
  }

  Units gap_ = 1;
  std::size_t split_ = 0;  // the first voter in the light tables
  bool is_done_ = false;
  std::size_t next_ = 0;         // the voters before it are in lightest_
  std::span<const Run> before_;  // the sums of those, within carried_
  HeavySums heavy_;
  std::vector<Run> light_;  // all levels of the light tables, end to end
  std::vector<Run> carried_;
  std::vector<Run> spare_;               // takes turns with carried_
  std::vector<std::size_t> level_ends_;  // within light_, the level of no voters first
  std::vector<Units> lightest_;          // the weight of each voter's lightest critical group
  std::vector<Units> groups_;            // the same for each heavy sum of level split_
};

}  // namespace netsway

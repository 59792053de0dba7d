// The lightest set of partners with whom a voter is pivotal: the least sum of the others' weights
// in [quota - own weight, quota).
//
// A depth-first search of the heavy voters meets a table of the light ones' sums in the middle.
// Table and search both grow until one attempt finishes.
#pragma once

#include "lric/ballot.hpp"
#include "lric/subset_sums.hpp"
#include "runtime/stop.hpp"

namespace netsway {

class PartnerSearch {
 public:
  struct Outcome {
    Units partners;  // the least weight found, or the quota if there is none
    bool finished;   // otherwise there may be a lighter set
  };

  void forget_table() { table_gap_ = kNoTable; }

  // The last voter's table serves the next, which must be lighter unless the table is forgotten.
  Outcome run(const Ballot& ballot, std::size_t voter, double most_effort, Steps& steps) {
    const Voters& voters = ballot.voters;
    need_ = voters.quota - voters.weight[voter];
    best_ = voters.quota;
    if (voters.heaviest(ballot.first_light, voters.max_group - 1) < need_) return {best_, true};
    gap_ = ballot.allowed_gap(voter);
    near_enough_ = ballot.allowed_excess(voter);
    seats_matter_ = ballot.seats_matter;
    list_others(ballot, voter);
    steps.add(others_.size());
    if (table_gap_ != gap_ || voter - ballot.first_light > heavy_) {  // or it holds this voter
      table_.reset(table_gap_ = gap_, voters.quota, seats_matter_, voters.max_group - 1);
      heavy_ = others_.size();
    }
    const std::size_t seats = seats_matter_ ? voters.max_group - 1 : others_.size();
    std::size_t table_steps = 0;
    for (std::size_t effort = std::max(kFirstEffort, table_.size());; effort *= 2) {
      while (heavy_ > 0 && table_.size() < std::min(effort, SubsetSums::kMostRuns) &&
             table_steps < kTableStepsPerChoice * effort + others_.size()) {
        table_.add(others_.weight[--heavy_]);
        table_steps += table_.size();
        steps.add(table_.size());
      }
      if (search(seats, effort / 2 + heavy_, steps)) return {best_, true};
      if (effort > most_effort) return {best_, false};
    }
  }

 private:
  static constexpr Units kNoTable = 0;
  static constexpr std::size_t kFirstEffort = 16;  // runs in the table, and twice the choices tried
  // A choice costs a binary search of the table, so this splits the time about evenly.
  static constexpr std::size_t kTableStepsPerChoice = 16;
  static constexpr std::size_t kStepsPerChoice = 8;
  static constexpr Units kAlikeWithin = 4;  // times the lightest weight

  struct Choice {
    std::size_t next;  // the first voter not yet decided on
    Units sum;
    std::size_t seats;
  };

  void list_others(const Ballot& ballot, std::size_t voter) {
    const auto& weight = ballot.voters.weight;
    others_.weight.assign(weight.begin() + ballot.first_light, weight.end());
    others_.weight.erase(others_.weight.begin() + (voter - ballot.first_light));
    others_.before.resize(others_.size() + 1);
    for (std::size_t i = 0; i < others_.size(); ++i)
      others_.before[i + 1] = others_.before[i] + others_.weight[i];
  }

  // Tries the subsets of the heavy voters; false if the choices run out. Each choice first keeps
  // what is missing near half of what is left, where sums lie densest.
  bool search(std::size_t seats, std::size_t choices, Steps& steps) {
    const auto& weight = others_.weight;
    untried_.clear();
    Choice now{0, 0, seats};
    while (choices-- > 0) {
      steps.add(kStepsPerChoice);
      const Units missing = need_ - now.sum;
      if (may_improve(now)) {
        if (weight[now.next] >= missing) {  // one more voter would do: the lightest such is best
          now.next = others_.first_below(now.next, missing);
          best_ = std::min(best_, now.sum + weight[now.next - 1]);
        }
        if (now.next < heavy_ && now.seats > 1) {
          const Choice with{now.next + 1, now.sum + weight[now.next], now.seats - 1};
          Choice without{now.next + 1, now.sum, now.seats};
          while (without.next < heavy_ && weight[without.next] == weight[now.next]) ++without.next;
          const Units left = others_.total() - others_.before[now.next];
          const bool joins = seats_matter_ || 2 * missing >= left;
          untried_.push_back(joins ? without : with);
          now = joins ? with : without;
          continue;
        }
        if (const Units rest = table_.at_least(missing, now.seats); rest < best_ - now.sum)
          best_ = now.sum + rest;
      }
      if (best_ - need_ < near_enough_ || untried_.empty()) return true;
      now = untried_.back();
      untried_.pop_back();
    }
    return false;
  }

  // Enough weight must be left, and as many voters as it takes must not be too heavy together. The
  // second test pays only where the weights left are alike.
  bool may_improve(Choice now) const {
    if (now.sum + others_.heaviest(now.next, now.seats) < need_) return false;
    if (now.next >= heavy_) return true;
    if (!seats_matter_ && others_.weight[now.next] / kAlikeWithin > others_.weight.back())
      return true;
    const auto from = others_.before.begin() + now.next;
    const auto fewest =
        std::lower_bound(from, others_.before.end(), *from + need_ - now.sum) - from;
    return now.sum + others_.total() - others_.before[others_.size() - fewest] < best_;
  }

  Voters others_{};
  SubsetSums table_;  // of others_ from heavy_ on
  std::size_t heavy_ = 0;
  Units table_gap_ = kNoTable;
  std::vector<Choice> untried_;
  Units need_ = 0, gap_ = 0, near_enough_ = 0, best_ = 0;
  bool seats_matter_ = false;
};

}  // namespace netsway

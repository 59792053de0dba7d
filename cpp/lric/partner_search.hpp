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

  // Searches for this voter's partners, until the effort passes `most_effort`. The last voter's
  // table serves the next, which must be lighter unless the table is forgotten.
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
    const bool table_holds_voter = voter - ballot.first_light > heavy_count_;
    if (table_gap_ != gap_ || table_holds_voter) {
      table_gap_ = gap_;
      table_.reset(gap_, voters.quota, seats_matter_, voters.max_group - 1);
      heavy_count_ = others_.size();
    }
    const std::size_t seats = seats_matter_ ? voters.max_group - 1 : others_.size();
    std::size_t table_steps = 0;
    for (std::size_t effort = std::max(kFirstEffort, table_.size());; effort *= 2) {
      while (heavy_count_ > 0 && table_.size() < std::min(effort, SubsetSums::kMostRuns) &&
             table_steps < kTableStepsPerChoice * effort + others_.size()) {
        table_.add(others_.weight[--heavy_count_]);
        table_steps += table_.size();
        steps.add(table_.size());
      }
      if (search(seats, effort / 2 + heavy_count_, steps)) return {best_, true};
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
    std::size_t next;   // the first voter not yet decided on
    Units sum;          // of those who have joined
    std::size_t seats;  // how many more may join
  };

  // Fills others_ with the weights of the light voters except this one.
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
    Choice choice{0, 0, seats};
    while (choices-- > 0) {
      steps.add(kStepsPerChoice);
      const Units missing = need_ - choice.sum;
      if (may_improve(choice)) {
        if (weight[choice.next] >= missing) {  // one more voter would do: the lightest such is best
          choice.next = others_.first_below(choice.next, missing);
          best_ = std::min(best_, choice.sum + weight[choice.next - 1]);
        }
        if (choice.next < heavy_count_ && choice.seats > 1) {
          const Choice with{choice.next + 1, choice.sum + weight[choice.next], choice.seats - 1};
          Choice without{choice.next + 1, choice.sum, choice.seats};
          while (without.next < heavy_count_ && weight[without.next] == weight[choice.next])
            ++without.next;
          const Units left = others_.total() - others_.before[choice.next];
          const bool joins = seats_matter_ || 2 * missing >= left;
          untried_.push_back(joins ? without : with);
          choice = joins ? with : without;
          continue;
        }
        const Units rest = table_.at_least(missing, choice.seats);
        if (rest < best_ - choice.sum) best_ = choice.sum + rest;
      }
      if (best_ - need_ < near_enough_ || untried_.empty()) return true;
      choice = untried_.back();
      untried_.pop_back();
    }
    return false;
  }

  // Whether a choice could still lead to lighter partners than the best so far. Enough weight must
  // be left, and as many voters as it takes must not be too heavy together. The second test pays
  // only where the weights left are alike.
  bool may_improve(Choice choice) const {
    if (choice.sum + others_.heaviest(choice.next, choice.seats) < need_) return false;
    if (choice.next >= heavy_count_) return true;
    if (!seats_matter_ && others_.weight[choice.next] / kAlikeWithin > others_.weight.back())
      return true;
    const auto from = others_.before.begin() + choice.next;
    const auto fewest =
        std::lower_bound(from, others_.before.end(), *from + need_ - choice.sum) - from;
    const Units lightest_of_that_many = others_.total() - others_.before[others_.size() - fewest];
    return choice.sum + lightest_of_that_many < best_;
  }

  Voters others_{};              // the light voters but for the one in question
  SubsetSums table_;             // of others_ from heavy_count_ on
  std::size_t heavy_count_ = 0;  // the first so many of others_ are searched
  Units table_gap_ = kNoTable;
  std::vector<Choice> untried_;
  Units need_ = 0;             // the least that the partners must weigh
  Units gap_ = 0;              // how far apart the sums within a run of the table may lie
  Units near_enough_ = 0;      // an excess over need_ below this ends the search
  Units best_ = 0;             // the weight of the lightest partners so far
  bool seats_matter_ = false;  // whether max_group rules out some pivotal group
};

}  // namespace netsway

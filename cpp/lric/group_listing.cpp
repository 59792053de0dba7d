// Exact sums by listing groups, which suits a small max_group or a quota near 1.
//
// Members join heaviest first, and the last is never visited: those who complete a given
// beginning form a range of the sorted voters, as do those who leave a given member pivotal.
#include <cmath>
#include <limits>

#include "lric/groups.hpp"
#include "runtime/wide.hpp"

namespace netsway {
namespace {

constexpr std::size_t kMostVoters = 4096;  // SRIC keeps two square tables

// Costs in steps. They decide which nodes are sampled, so a change to them changes results.
constexpr double kSeatCost = 40;  // for each beginning and each seat of a group
constexpr double kTableCost = 4;  // for each pair of voters
// How many beginnings are counted for an estimate: with a limit on the size, and per voter without.
constexpr std::size_t kMostCounted = 50'000;
constexpr std::size_t kMostCountedPerVoter = 16;

constexpr std::size_t kStepsToCount = 8;  // one beginning
constexpr std::size_t kStepsToPay = 16;   // one member

// Calls visit(members, weight) for each beginning of a group that matters, until it returns false.
template <class Visit>
bool for_beginnings(const Game& game, Visit visit) {
  const Voters& voters = game.voters;
  std::vector<std::size_t> members;
  Units sum = 0;
  if (!visit(members, sum)) return false;
  for (std::size_t next = 0;;) {
    // Once the heaviest member is not pivotal, nobody is.
    if (game.payoff != Payoff::bundle && !members.empty())
      next = voters.first_below(next, voters.quota + voters.weight[members[0]] - sum);
    const std::size_t seats = voters.max_group - members.size();
    if (seats > 1 && next + 1 < voters.size() &&
        sum + voters.heaviest(next, seats) >= voters.quota) {
      members.push_back(next);
      sum += voters.weight[next++];
      if (!visit(members, sum)) return false;
    } else {
      if (members.empty()) return true;
      sum -= voters.weight[members.back()];
      next = members.back() + 1;
      members.pop_back();
    }
  }
}

// Tables of the bonuses, from which SRIC's earnings over a range of last members are read at once.
class SricLedger {
 public:
  SricLedger(const Game& game, Isa isa)
      : game_(game),
        voter_count_(game.voters.size()),
        isa_(isa),
        from_(voter_count_ * (voter_count_ + 1)),
        to_(voter_count_ * voter_count_) {
    for (std::size_t i = 0; i < voter_count_; ++i) {
      double* tails = &from_[i * (voter_count_ + 1)];
      game.for_bonuses(i, [&](NodeId h, double bonus) {
        tails[h] = bonus;
        to_[h * voter_count_ + i] = bonus;
      });
      for (std::size_t h = voter_count_; h-- > 0;) tails[h] += tails[h + 1];
    }
  }

  // What member i earns, in all, when the last member is each of [first, last).
  double member_earnings(std::size_t i, std::span<const std::size_t> members, std::size_t first,
                         std::size_t last) const {
    double each = game_.own[i];
    for (std::size_t h : members) each += to_[h * voter_count_ + i];
    const double* tails = &from_[i * (voter_count_ + 1)];
    return (each * (last - first) + (tails[first] - tails[last])) / (members.size() + 1);
  }

  // Adds what each voter of [first, last) earns as the last member.
  void pay_last(std::span<const std::size_t> members, std::size_t first, std::size_t last,
                double* earnings) const {
    const auto pay = [&](const double* amounts) {
      wide::add_scaled[isa_](earnings + first, amounts + first, 1.0 / (members.size() + 1),
                             last - first);
    };
    pay(game_.own.data());
    for (std::size_t h : members) pay(&to_[h * voter_count_]);
  }

 private:
  const Game& game_;
  std::size_t voter_count_;
  Isa isa_;
  std::vector<double> from_;  // [i][h]: the sum of bonus(i, h and later)
  std::vector<double> to_;    // [h][i]: bonus(i, h)
};

}  // namespace

double listing_cost(const Game& game, Steps& steps) {
  const Voters& voters = game.voters;
  const bool sric = game.payoff == Payoff::sric;
  if (sric && voters.size() > kMostVoters) return std::numeric_limits<double>::infinity();
  const double each = kSeatCost * voters.max_group;
  const double tables = sric ? kTableCost * voters.size() * voters.size() : 0;
  // Count the beginnings if they are few; otherwise assume that none is pruned.
  const std::size_t most = game.limited() ? kMostCounted : kMostCountedPerVoter * voters.size();
  std::size_t count = 0;
  const bool is_counted = for_beginnings(game, [&](const auto&, Units) {
    steps.add(kStepsToCount);
    return ++count < most;
  });
  const double beginnings =
      is_counted ? count : std::exp(log_subsets(voters.size(), voters.max_group - 1));
  return tables + each * beginnings;
}

Tally tally_by_listing(const Game& game, Isa isa, Steps& steps) {
  const Voters& voters = game.voters;
  std::unique_ptr<SricLedger> ledger;
  if (game.payoff == Payoff::sric) ledger = std::make_unique<SricLedger>(game, isa);
  std::vector<double> earnings(ledger ? voters.size() : 1);
  for_beginnings(game, [&](const std::vector<std::size_t>& members, Units sum) {
    steps.add(kStepsToPay * (members.size() + 1));
    // Any voter of [first, last) makes the group critical.
    const std::size_t first = members.empty() ? 0 : members.back() + 1;
    const std::size_t last = voters.first_below(first, voters.quota - sum);
    if (game.payoff == Payoff::bundle) {
      earnings[0] += last - first;
      return true;
    }
    const double size = members.size() + 1;
    for (std::size_t i : members) {
      // With a last member from here on, the group needs i.
      const std::size_t from = voters.first_below(first, voters.quota - sum + voters.weight[i]);
      if (from >= last) break;
      if (ledger) {
        earnings[i] += ledger->member_earnings(i, members, from, last);
      } else {
        earnings[0] += size * (last - from);
      }
    }
    if (sum >= voters.quota) return true;  // the last member is not pivotal
    if (ledger) {
      ledger->pay_last(members, first, last, earnings.data());
    } else {
      earnings[0] += size * (last - first);
    }
    return true;
  });
  return {std::move(earnings)};
}

}  // namespace netsway

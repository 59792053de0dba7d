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

// Calls visit(members, weight) for each beginning of a group that matters, until it returns false.
template <class Visit>
bool for_beginnings(const Game& game, Visit visit) {
  const Voters& v = game.voters;
  std::vector<std::size_t> members;
  Units sum = 0;
  if (!visit(members, sum)) return false;
  for (std::size_t next = 0;;) {
    // Once the heaviest member is not pivotal, nobody is.
    if (game.payoff != Payoff::bundle && !members.empty())
      next = v.first_below(next, v.quota + v.weight[members[0]] - sum);
    const std::size_t seats = v.max_group - members.size();
    if (seats > 1 && next + 1 < v.size() && sum + v.heaviest(next, seats) >= v.quota) {
      members.push_back(next);
      sum += v.weight[next++];
      if (!visit(members, sum)) return false;
    } else {
      if (members.empty()) return true;
      sum -= v.weight[members.back()];
      next = members.back() + 1;
      members.pop_back();
    }
  }
}

class SricLedger {
 public:
  SricLedger(const Game& game, Isa isa)
      : game_(game), d_(game.voters.size()), isa_(isa), from_(d_ * (d_ + 1)), to_(d_ * d_) {
    for (std::size_t i = 0; i < d_; ++i) {
      game.for_bonuses(i,
                       [&](NodeId h, double b) { to_[h * d_ + i] = from_[i * (d_ + 1) + h] = b; });
      for (std::size_t h = d_; h-- > 0;) from_[i * (d_ + 1) + h] += from_[i * (d_ + 1) + h + 1];
    }
  }

  // What member i earns, in all, when the last member is each of [first, last).
  double member(std::size_t i, std::span<const std::size_t> members, std::size_t first,
                std::size_t last) const {
    double each = game_.own[i];
    for (std::size_t h : members) each += to_[h * d_ + i];
    const double* tails = &from_[i * (d_ + 1)];
    return (each * (last - first) + (tails[first] - tails[last])) / (members.size() + 1);
  }

  void pay_last(std::span<const std::size_t> members, std::size_t first, std::size_t last,
                double* earnings) const {
    const auto pay = [&](const double* amounts) {
      wide::add_scaled[isa_](earnings + first, amounts + first, 1.0 / (members.size() + 1),
                             last - first);
    };
    pay(game_.own.data());
    for (std::size_t h : members) pay(&to_[h * d_]);
  }

 private:
  const Game& game_;
  std::size_t d_;
  Isa isa_;
  std::vector<double> from_;  // [i][h]: the sum of bonus(i, h and later)
  std::vector<double> to_;    // [h][i]: bonus(i, h)
};

}  // namespace

double listing_cost(const Game& game, Steps& steps) {
  const Voters& v = game.voters;
  const bool sric = game.payoff == Payoff::sric;
  if (sric && v.size() > kMostVoters) return std::numeric_limits<double>::infinity();
  const double each = 40.0 * v.max_group, tables = sric ? 4.0 * v.size() * v.size() : 0;
  // Count the beginnings if they are few; otherwise assume that none is pruned.
  const std::size_t most = game.limited() ? 50'000 : 16 * v.size();
  std::size_t count = 0;
  const bool few = for_beginnings(game, [&](const auto&, Units) {
    steps.add(8);
    return ++count < most;
  });
  return tables + each * (few ? count : std::exp(log_subsets(v.size(), v.max_group - 1)));
}

Tally tally_by_listing(const Game& game, Isa isa, Steps& steps) {
  const Voters& v = game.voters;
  const auto ledger =
      game.payoff == Payoff::sric ? std::make_unique<SricLedger>(game, isa) : nullptr;
  std::vector<double> earnings(ledger ? v.size() : 1);
  for_beginnings(game, [&](const std::vector<std::size_t>& members, Units sum) {
    steps.add(16 * (members.size() + 1));
    const std::size_t first = members.empty() ? 0 : members.back() + 1;
    const std::size_t last = v.first_below(first, v.quota - sum);
    if (game.payoff == Payoff::bundle) {
      earnings[0] += last - first;
      return true;
    }
    const double size = members.size() + 1;
    for (std::size_t i : members) {
      const std::size_t from = v.first_below(first, v.quota - sum + v.weight[i]);
      if (from >= last) break;
      earnings[ledger ? i : 0] +=
          ledger ? ledger->member(i, members, from, last) : size * (last - from);
    }
    if (sum < v.quota && ledger) ledger->pay_last(members, first, last, earnings.data());
    if (sum < v.quota && !ledger) earnings[0] += size * (last - first);
    return true;
  });
  return {std::move(earnings)};
}

}  // namespace netsway

// Exact sums by meeting in the middle.
//
// The subsets of each half of the voters are listed by weight, and those of equal weight are
// merged, so integer weights turn the method into counting by dynamic programming. A sliding
// window then pairs the subsets whose weights together fall in the wanted range.
#include <cmath>
#include <limits>

#include "lric/groups.hpp"

namespace netsway {
namespace {

constexpr double kMostEntries = 4e7;     // about 1 GB
constexpr double kLogMostSubsets = 680;  // their counts, times sizes and bonuses, must fit a double
// Costs in steps. They decide which nodes are sampled, so a change to them changes results.
constexpr double kMergeCost = 6;
constexpr double kPairingCost = 3;
constexpr double kListPairCost = 20;

// What is known of some subsets together.
struct Mass {
  double count = 0;
  double bonus = 0;  // the sum of their bonuses
  Mass operator+(Mass other) const { return {count + other.count, bonus + other.bonus}; }
};

// All the subsets of one weight.
struct Entry {
  Units weight;
  Mass mass;
};
using List = std::vector<Entry>;  // by rising weight

bool tracks_size(const Game& game) { return game.payoff == Payoff::sric || game.limited(); }

// The subsets of half of the voters: one list for each size of subset, or one for all.
class Half {
 public:
  // Weights of `ceiling` or more are dropped, or with `clamp` all counted as the ceiling.
  void reset(bool by_size, std::size_t largest, Units ceiling, bool clamp) {
    by_size_ = by_size;
    largest_ = by_size ? largest : 0;
    ceiling_ = ceiling;
    clamp_ = clamp;
    top_size_ = 0;
    if (lists_.empty()) lists_.emplace_back();
    lists_[0].assign(1, {0, {1, 0}});
  }

  void add(Units weight, double bonus, Steps& steps) {
    if (!by_size_) return unite(lists_[0], lists_[0], weight, bonus, steps);
    if (top_size_ < largest_) {
      ++top_size_;
      if (lists_.size() == top_size_) lists_.emplace_back();
      lists_[top_size_].clear();
    }
    for (std::size_t k = top_size_; k > 0; --k)
      unite(lists_[k], lists_[k - 1], weight, bonus, steps);
  }

  std::span<const List> lists() const { return {lists_.data(), top_size_ + 1}; }

 private:
  // Merges into `into` the subsets of `source`, each joined by a voter of this weight and bonus.
  void unite(List& into, const List& source, Units weight, double bonus, Steps& steps) {
    merged_.clear();
    auto old = into.cbegin();
    for (const Entry& entry : source) {
      steps.add();
      const Units sum = std::min(entry.weight + weight, ceiling_);
      if (sum == ceiling_ && !clamp_) break;
      while (old != into.cend() && old->weight <= sum) merged_.push_back(*old++);
      const Mass mass{entry.mass.count, entry.mass.bonus + entry.mass.count * bonus};
      if (!merged_.empty() && merged_.back().weight == sum)
        merged_.back().mass = merged_.back().mass + mass;
      else
        merged_.push_back({sum, mass});
    }
    merged_.insert(merged_.end(), old, into.cend());
    into.swap(merged_);
  }

  std::vector<List> lists_;
  List merged_;
  bool by_size_ = false;
  bool clamp_ = false;
  std::size_t largest_ = 0;
  std::size_t top_size_ = 0;
  Units ceiling_ = 0;
};

// The mass of all pairs of one subset from each list whose weight lies in [low, high). As `a` is
// walked down, a window slides up `b`. The window's mass is kept as two stacks: a difference of
// running sums would lose a thin tail of counts beside a bulk of 2^100.
Mass paired(const List& a, const List& b, Units low, Units high, std::vector<Mass>& tails,
            Steps& steps) {
  Mass total;
  Mass newer;  // of b[middle..last), while tails[i] is that of b[i..middle)
  if (a.empty() || b.empty() || a.back().weight + b.back().weight < low ||
      a.front().weight + b.front().weight >= high)
    return total;
  if (tails.size() <= b.size()) tails.resize(b.size() + 1);
  std::size_t first = 0;
  std::size_t middle = 0;
  std::size_t last = 0;
  tails[0] = {};
  for (auto entry = a.rbegin(); entry != a.rend(); ++entry) {
    steps.add();
    while (last < b.size() && entry->weight + b[last].weight < high) newer = newer + b[last++].mass;
    while (first < last && entry->weight + b[first].weight < low) ++first;
    if (first > middle) {
      middle = last;
      newer = {};
      tails[middle] = {};
      for (std::size_t i = last; i-- > first;) tails[i] = tails[i + 1] + b[i].mass;
    }
    const Mass window = tails[first] + newer;
    total.count += entry->mass.count * window.count;
    total.bonus += entry->mass.bonus * window.count + entry->mass.count * window.bonus;
  }
  return total;
}

class Halving {
 public:
  Halving(const Game& game, Steps& steps)
      : game_(game), voters_(game.voters), steps_(steps), bonus_(voters_.size(), 1) {}

  // The number of critical groups. Each half's weight is clamped, so none is above two quotas.
  double critical_groups() {
    fill_halves(/*without=*/voters_.size(), voters_.max_group, /*clamp=*/true);
    double count = 0;
    for_sizes(voters_.max_group, voters_.quota, 2 * voters_.quota + 1,
              [&](std::size_t, Mass mass) { count += mass.count; });
    return count;
  }

  // What voter i earns over all the groups in which it is pivotal.
  double earnings(std::size_t i) {
    const bool sric = game_.payoff == Payoff::sric;
    if (sric) {
      std::ranges::fill(bonus_, 0);
      game_.for_bonuses(i, [&](NodeId h, double bonus) { bonus_[h] = bonus; });
    }
    fill_halves(/*without=*/i, voters_.max_group - 1, /*clamp=*/false);
    double sum = 0;
    for_sizes(voters_.max_group - 1, voters_.quota - voters_.weight[i], voters_.quota,
              [&](std::size_t size, Mass m) {
                sum += sric ? (game_.own[i] * m.count + m.bonus) / (size + 1) : m.count + m.bonus;
              });
    return sum;
  }

 private:
  // Deals the voters out to the halves in turn, but for one of them.
  void fill_halves(std::size_t without, std::size_t largest, bool clamp) {
    for (Half& half : halves_) half.reset(tracks_size(game_), largest, voters_.quota, clamp);
    std::size_t added = 0;
    for (std::size_t h = voters_.size(); h-- > 0;) {
      if (h == without) continue;
      halves_[added % 2].add(voters_.weight[h], bonus_[h], steps_);
      ++added;
    }
  }

  // Calls visit(size, mass) for the subsets of up to `largest` voters that weigh in [low, high).
  template <class Visit>
  void for_sizes(std::size_t largest, Units low, Units high, Visit visit) {
    const auto a = halves_[0].lists();
    const auto b = halves_[1].lists();
    for (std::size_t s = 0; s < a.size(); ++s) {
      for (std::size_t t = 0; t < b.size() && s + t <= largest; ++t)
        visit(s + t, paired(a[s], b[t], low, high, tails_, steps_));
    }
  }

  const Game& game_;
  const Voters& voters_;
  Steps& steps_;
  std::vector<double> bonus_;
  Half halves_[2];
  std::vector<Mass> tails_;
};

}  // namespace

double halving_cost(const Game& game) {
  const Voters& voters = game.voters;
  const std::size_t half = voters.size() / 2 + 1;
  const std::size_t largest = std::min(half, voters.max_group);
  // Equal weights give equal sums, so a class of k of them multiplies a half's sums by about 1 + k
  // / 2. A lone voter doubles those of one half, which is sqrt(2) for each.
  double by_class = 1;
  double classes = 0;
  for (std::size_t first = 0; first < voters.size();) {
    const std::size_t end = voters.first_below(first, voters.weight[first]);
    const std::size_t members = end - first;
    const double more_sums = members > 1 ? (members + 1) / 2 : std::sqrt(2) - 1;
    by_class *= 1 + more_sums;
    ++classes;
    first = end;
  }
  const double lists = tracks_size(game) ? largest + 1 : 1;
  const double unmerged = std::exp(log_subsets(half, largest));
  const double entries = std::min({unmerged, 2 * by_class, lists * (voters.quota + 1.0)});
  if (entries > kMostEntries || log_subsets(voters.size(), voters.max_group) > kLogMostSubsets)
    return std::numeric_limits<double>::infinity();
  // Lists that double with each voter cost two merges of the last. Others cost one for each voter.
  constexpr double kMuchMerged = 4;  // subsets to an entry
  const bool lists_level_off = largest < half || entries < unmerged / kMuchMerged;
  const double merges = lists_level_off ? half : 2;
  double repeats = 1;  // how often the halves are filled
  if (game.payoff == Payoff::sric) repeats = voters.size();
  if (game.payoff == Payoff::pivotal) repeats = classes;
  return repeats *
         (entries * (kMergeCost * merges + kPairingCost * lists) + kListPairCost * lists * lists);
}

Tally tally_by_halving(const Game& game, Steps& steps) {
  Halving halving(game, steps);
  if (game.payoff == Payoff::bundle) return {{halving.critical_groups()}};
  const auto& weight = game.voters.weight;
  std::vector<double> earnings(weight.size());
  for (std::size_t i = 0; i < weight.size(); ++i) {
    const bool same = game.payoff == Payoff::pivotal && i > 0 && weight[i] == weight[i - 1];
    earnings[i] = same ? earnings[i - 1] : halving.earnings(i);
  }
  return {std::move(earnings)};
}

}  // namespace netsway

// Direct influence (formula 1): c = w / weight of the lightest critical group in which the voter
// is pivotal. That is subset sum: the least sum of the others in [quota - w, quota).
//
// No group weighs less than the quota, so once a sum is known to lie within the allowed gap of
// quota - w, the search is over. A greedy choice often shows that, and on a large node one table of
// sums shows it for a whole range of voters at once. A voter left over gets a depth-first search of
// the heavy voters that meets a table of the light ones in the middle; table and search both grow
// until one attempt finishes.
#include <cmath>

#include "lric/lric.hpp"
#include "lric/subset_sums.hpp"
#include "lric/wide.hpp"
#include "runtime/random.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr std::size_t kAlwaysExact = 20;  // voters
constexpr std::size_t kMostForGreedy = 1024;
constexpr int kFewestForTable = 8;
constexpr std::size_t kLargestTable = 1 << 21;  // runs
constexpr double kVanishing = 1e-7;             // of the quota
constexpr std::size_t kVanishingEffort = 1 << 19;

struct Problem {
  Csr in;
  std::vector<double> thresholds;
  std::size_t max_group;
  double tolerance;
  std::vector<double> grades;
  double budget;
};

class DirectInfluence {
 public:
  explicit DirectInfluence(const Problem& problem) : p_(problem) {}

  void operator()(Block& block) {
    first_edge_ = p_.in.offsets[block.first];
    out_ = block.output(first_edge_, p_.in.offsets[block.last] - first_edge_);
    for (NodeId j = block.first; j < block.last; ++j) {
      if (!voters_.assign(p_.in, j, p_.thresholds[j], p_.max_group)) continue;
      threshold_ = p_.thresholds[j];
      counted_ = voters_.limit_binds();
      first_light_ = voters_.first_below(0, voters_.quota);
      for (std::size_t i = 0; i < first_light_; ++i) influence(i) = 1;
      if (light_total() < voters_.quota) continue;
      table_gap_ = 0;
      if (!counted_ && voters_.size() <= kMostForGreedy) settle_greedily(block.isa);
      settle(first_light_, voters_.size());
    }
  }

 private:
  struct State {
    std::size_t next;
    Units sum;
    std::size_t seats;
  };

  double& influence(std::size_t i) { return out_[voters_.edge[i] - first_edge_]; }

  Units light_total() const { return voters_.total() - voters_.before[first_light_]; }

  double share(std::size_t i, Units group) const {
    if (voters_.lattice) return static_cast<double>(voters_.weight[i]) / group;
    const double w = p_.in.weights[voters_.edge[i]];
    return w / (group == voters_.quota ? threshold_ : group * voters_.unit);
  }

  // How far above the quota a group may lie unnoticed: not so far that the voter stops being
  // pivotal, or that c leaves the tolerance or its grade.
  Units allowed_gap(std::size_t i) const {
    const double quota = voters_.quota, w = voters_.weight[i];
    const bool small = voters_.size() - first_light_ <= kAlwaysExact;
    double gap = std::min(w, quota * std::max(small ? 0 : p_.tolerance, 2 * kSlack));
    for (double limit : p_.grades)
      if (share(i, voters_.quota) >= limit * (1 - kSlack))
        gap = std::min(gap, w / (limit * (1 - kSlack)) - quota);
    return std::clamp<Units>(static_cast<Units>(std::max(gap, 1.0)), 1, voters_.weight[i]);
  }

  // Where weights span many orders, as real flows do, this settles nearly all. A try costs a
  // hundredth of a search, so it is repeated with a different few of the others left out.
  void settle_greedily(Isa isa) {
    open_.clear();
    for (std::size_t i = first_light_; i < voters_.size(); ++i)
      open_.emplace_back(i, allowed_gap(i));
    pool_.assign(voters_.size(), 0);
    for (std::size_t round = 0, idle = 0; idle < 3 && !open_.empty(); ++round) {
      Random random(0, round);
      bool left_out = false;
      for (std::size_t i = first_light_; i < pool_.size(); ++i) {
        if (i == 0 || voters_.weight[i] != voters_.weight[i - 1])
          left_out = round > 0 && 3 * i < 2 * pool_.size() && random.below(8) == 0;
        pool_[i] = left_out ? 0 : voters_.weight[i];
      }
      for (std::size_t first = 0; first < open_.size(); first += kGreedyLanes)
        try_greedily(first, isa);
      steps_.add(open_.size() * pool_.size());
      idle = std::erase_if(open_, [&](auto voter) { return influence(voter.first) > 0; })
                 ? 0
                 : idle + 1;
    }
  }

  void try_greedily(std::size_t first, Isa isa) {
    std::uint64_t voters[kGreedyLanes] = {}, missing[kGreedyLanes] = {}, excess[kGreedyLanes];
    const std::size_t lanes = std::min(kGreedyLanes, open_.size() - first);
    for (std::size_t k = 0; k < lanes; ++k)
      missing[k] = voters_.quota - voters_.weight[voters[k] = open_[first + k].first];
    wide::greedy_excess[isa](pool_.data(), pool_.size(), voters, missing, excess);
    for (std::size_t k = 0; k < lanes; ++k)
      if (excess[k] < open_[first + k].second)
        influence(voters[k]) = share(voters[k], voters_.quota + excess[k]);
  }

  // Voters of equal weight stay together, so they get equal answers.
  void settle(std::size_t first, std::size_t last) {
    while (first < last && influence(first) > 0) ++first;
    while (first < last && influence(last - 1) > 0) --last;
    if (first == last) return;
    const auto& weight = voters_.weight;
    if (weight[first] == weight[last - 1]) return settle_equals(first, last);

    if (!counted_ && voters_.size() > kAlwaysExact && last - first <= voters_.size() / 2 &&
        count_open(first, last) >= kFewestForTable && settle_by_table(first, last))
      return;
    const Units middle = weight[(first + last) / 2];
    const std::size_t split = voters_.first_below(first, middle + (middle != weight[first]));
    settle(first, split);
    settle(split, last);
  }

  int count_open(std::size_t first, std::size_t last) {
    int count = 0;
    for (; first < last; ++first) count += influence(first) == 0;
    return count;
  }

  // Whether the voters outside the range complete each one inside it to the quota.
  bool settle_by_table(std::size_t first, std::size_t last) {
    const auto& weight = voters_.weight;
    const Units outside = light_total() - voters_.heaviest(first, last - first);
    if (outside + weight[last - 1] < voters_.quota) return false;
    Units gap = voters_.quota;
    for (std::size_t i = first; i < last; ++i) gap = std::min(gap, allowed_gap(i));
    sums_.reset(gap, voters_.quota, false, 0);
    table_gap_ = 0;
    const std::size_t most_steps = steps_.count() + voters_.size() + 2048 * (last - first);
    for (std::size_t i = voters_.size(); i-- > first_light_;) {
      if (i >= first && i < last) continue;
      if (sums_.size() > 16) sums_.keep_longest(weight[i]);
      sums_.add(weight[i]);
      steps_.add(sums_.size());
      if (steps_.count() > most_steps || sums_.size() > kLargestTable) return false;
    }
    for (std::size_t i = first; i < last; ++i)
      if (const Units need = voters_.quota - weight[i]; sums_.at_least(need, 0) != need)
        return false;
    for (std::size_t i = first; i < last; ++i) influence(i) = share(i, voters_.quota);
    return true;
  }

  void settle_equals(std::size_t first, std::size_t last) {
    const Units w = voters_.weight[first];
    const bool vanishing = w < kVanishing * voters_.quota;
    const bool settled = find_lightest_pivotal_group(first, vanishing);
    for (std::size_t i = first; i < last; ++i) {
      if (best_ < voters_.quota && (settled || w <= p_.tolerance * voters_.quota))
        influence(i) = share(i, best_ + w);
      else if (!settled)
        influence(i) = vanishing ? -share(i, voters_.quota) : kUnsettled;
    }
  }

  // Leaves the weight of the voter's partners in best_, or the quota if there are none.
  bool find_lightest_pivotal_group(std::size_t voter, bool vanishing) {
    need_ = voters_.quota - voters_.weight[voter];
    best_ = voters_.quota;
    if (voters_.heaviest(first_light_, voters_.max_group - 1) < need_) return true;
    gap_ = allowed_gap(voter);
    others_.weight.assign(voters_.weight.begin() + first_light_, voters_.weight.end());
    others_.weight.erase(others_.weight.begin() + (voter - first_light_));
    others_.before.resize(others_.size() + 1);
    for (std::size_t i = 0; i < others_.size(); ++i)
      others_.before[i + 1] = others_.before[i] + others_.weight[i];
    steps_.add(others_.size());

    // Voters come heaviest first, and the last one's table serves as long as it lacks this one too.
    if (table_gap_ != gap_ || voter - first_light_ > heavy_) {
      sums_.reset(table_gap_ = gap_, voters_.quota, counted_, voters_.max_group - 1);
      heavy_ = others_.size();
    }
    std::size_t table_steps = 0;
    for (std::size_t effort = std::max<std::size_t>(16, sums_.size());; effort *= 2) {
      while (heavy_ > 0 && sums_.size() < std::min(effort, kLargestTable) &&
             table_steps < 16 * effort + others_.size()) {
        sums_.add(others_.weight[--heavy_]);
        table_steps += sums_.size();
        steps_.add(sums_.size());
      }
      if (search(effort / 2 + heavy_)) return true;
      if (vanishing ? effort >= kVanishingEffort : effort > p_.budget) return false;
    }
  }

  // Tries the subsets of the heavy voters; false if the nodes run out. Each choice first keeps what
  // is missing near half of what is left, where sums lie densest.
  bool search(std::size_t nodes) {
    const auto& weight = others_.weight;
    choices_.clear();
    State now{0, 0, counted_ ? voters_.max_group - 1 : weight.size()};
    while (nodes-- > 0) {
      steps_.add(8);
      const Units missing = need_ - now.sum;
      if (may_improve(now.next, now.sum, now.seats)) {
        if (weight[now.next] >= missing) {  // one more voter would do: the lightest such is best
          now.next = others_.first_below(now.next, missing);
          best_ = std::min(best_, now.sum + weight[now.next - 1]);
        }
        if (now.next < heavy_ && now.seats > 1) {
          const State with{now.next + 1, now.sum + weight[now.next], now.seats - 1};
          State without{now.next + 1, now.sum, now.seats};
          while (without.next < heavy_ && weight[without.next] == weight[now.next]) ++without.next;
          const bool joins = counted_ || 2 * missing >= others_.total() - others_.before[now.next];
          choices_.push_back(joins ? without : with);
          now = joins ? with : without;
          continue;
        }
        if (const Units rest = sums_.at_least(missing, now.seats); rest < best_ - now.sum)
          best_ = now.sum + rest;
      }
      if (best_ - need_ < gap_ || choices_.empty()) return true;
      now = choices_.back();
      choices_.pop_back();
    }
    return false;
  }

  // Enough weight must be left, and as many voters as it takes must not be too heavy together.
  bool may_improve(std::size_t next, Units sum, std::size_t seats) const {
    if (sum + others_.heaviest(next, seats) < need_) return false;
    if (next >= heavy_ || (!counted_ && others_.weight[next] / 4 > others_.weight.back()))
      return true;
    const auto from = others_.before.begin() + next;
    const auto fewest = std::lower_bound(from, others_.before.end(), *from + need_ - sum) - from;
    return sum + others_.total() - others_.before[others_.size() - fewest] < best_;
  }

  const Problem& p_;
  std::span<double> out_;
  EdgeId first_edge_ = 0;
  Steps steps_;

  Voters voters_{};
  double threshold_ = 0;
  bool counted_ = false;
  std::size_t first_light_ = 0;  // those before are critical alone

  std::vector<std::pair<std::size_t, std::uint64_t>> open_;  // voters, with their allowed gaps
  std::vector<std::uint64_t> pool_;

  Voters others_{};
  SubsetSums sums_;  // of others_ from heavy_ on
  std::size_t heavy_ = 0;
  std::vector<State> choices_;  // not yet tried
  Units table_gap_ = 0;         // 0 if sums_ is not such a table
  Units need_ = 0, gap_ = 0, best_ = 0;
};

}  // namespace

Job direct_influence(const Csr& in, std::vector<double> thresholds, std::size_t max_group,
                     double tolerance, std::vector<double> grades, double budget) {
  require_thresholds(in, thresholds);
  require(tolerance >= 0 && tolerance <= 1, "bad tolerance");
  require_within(grades, 1e-300, 1.0, "bad grade limit");
  return make_job<DirectInfluence>(
      {in.n, in.edge_count()},
      Problem{in, std::move(thresholds), max_group, tolerance, std::move(grades), budget});
}

}  // namespace netsway

// Direct influence (formula 1): c = w / weight of the lightest critical group in which the voter
// is pivotal. That is subset sum: the least sum of the others in [quota - w, quota).
//
// No group weighs less than the quota, so once a sum is known to lie within the allowed gap of
// quota - w, the search is over. On a large node one table of sums shows that for a whole range
// of voters at once. A voter left over gets a depth-first search of the heavy voters that meets a
// table of the light ones in the middle; table and search both grow until one attempt finishes.
#include <cmath>

#include "lric/lric.hpp"
#include "lric/subset_sums.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr std::size_t kAlwaysExact = 20;        // voters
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
      settle(first_light_, voters_.size());
    }
  }

 private:
  double& influence(std::size_t i) { return out_[voters_.edge[i] - first_edge_]; }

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

  // Voters of equal weight stay together, so they get equal answers.
  void settle(std::size_t first, std::size_t last) {
    if (first == last) return;
    const auto& weight = voters_.weight;
    if (weight[first] == weight[last - 1]) return settle_equals(first, last);
    if (!counted_ && voters_.size() > kAlwaysExact && last - first <= voters_.size() / 2 &&
        settle_by_table(first, last))
      return;
    const Units middle = weight[(first + last) / 2];
    const std::size_t split = voters_.first_below(first, middle + (middle != weight[first]));
    settle(first, split);
    settle(split, last);
  }

  // Whether the voters outside the range complete each one inside it to the quota.
  bool settle_by_table(std::size_t first, std::size_t last) {
    const auto& weight = voters_.weight;
    const Units outside = voters_.total() - voters_.heaviest(first, last - first);
    if (outside + weight[last - 1] < voters_.quota) return false;
    Units gap = voters_.quota;
    for (std::size_t i = first; i < last; ++i) gap = std::min(gap, allowed_gap(i));
    sums_.reset(gap, voters_.quota, false, 0);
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

    sums_.reset(gap_, voters_.quota, counted_, voters_.max_group - 1);
    heavy_ = others_.size();
    std::size_t table_steps = 0;
    for (std::size_t effort = 16;; effort *= 2) {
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

  // Tries the subsets of the heavy voters, heaviest first. False if the nodes run out.
  bool search(std::size_t nodes) {
    const auto& weight = others_.weight;
    chosen_.clear();
    Units sum = 0;
    for (std::size_t next = 0; nodes-- > 0;) {
      steps_.add(8);
      const std::size_t seats = counted_ ? voters_.max_group - 1 - chosen_.size() : weight.size();
      const Units missing = need_ - sum;
      if (may_improve(next, sum, seats)) {
        if (weight[next] >= missing) {  // one more voter would do: the lightest such is best
          next = others_.first_below(next, missing);
          best_ = std::min(best_, sum + weight[next - 1]);
        }
        if (next < heavy_ && seats > 1) {
          chosen_.push_back(next);
          sum += weight[next++];
          continue;
        }
        if (const Units rest = sums_.at_least(missing, seats); rest < best_ - sum)
          best_ = sum + rest;
      }
      if (best_ - need_ < gap_ || chosen_.empty()) return true;
      const std::size_t dropped = chosen_.back();
      chosen_.pop_back();
      sum -= weight[dropped];
      for (next = dropped + 1; next < heavy_ && weight[next] == weight[dropped];) ++next;
    }
    return false;
  }

  // Enough weight must be left, and as many voters as it takes must not be too heavy together.
  bool may_improve(std::size_t next, Units sum, std::size_t seats) const {
    if (sum + others_.heaviest(next, seats) < need_) return false;
    if (next >= heavy_) return true;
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

  Voters others_{};
  SubsetSums sums_;  // of others_ from heavy_ on
  std::size_t heavy_ = 0;
  std::vector<std::size_t> chosen_;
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

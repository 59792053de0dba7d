// One node's voters while their direct influences are being settled. See direct.cpp.
#pragma once

#include <algorithm>
#include <cmath>

#include "lric/lric.hpp"
#include "lric/voters.hpp"

namespace netsway {

// With no more light voters than this, an exact search takes about a thousand steps.
inline constexpr std::size_t kAlwaysExact = 20;

// A voter is open until its influence is known, and settled from then on. Voters are numbered from
// the heaviest: first those who are critical alone, then the main ones, then the tiny ones.
class Ballot {
 public:
  Ballot(const Csr& in, const Precision& precision) : in_(in), precision_(precision) {}

  // Starts on node j, whose answers go to cells[edge - first_edge]. False if no voter is left to
  // settle.
  bool open(NodeId j, double threshold, std::size_t max_group, std::span<double> cells,
            EdgeId first_edge) {
    if (!voters.assign(in_, j, threshold, max_group)) return false;
    threshold_ = threshold;
    cells_ = cells;
    first_edge_ = first_edge;
    seats_matter = voters.limit_binds();
    first_light = voters.first_below(0, voters.quota);
    for (std::size_t i = 0; i < first_light; ++i) influence(i) = 1;
    if (light_total() < voters.quota) return false;
    floor_ = voters.quota;
    list_open_voters();
    return true;
  }

  // No critical group of light voters weighs less.
  Units floor() const { return floor_; }

  // Takes a better bound than the quota. A group then need only come near the floor, and a voter
  // who weighs no more than the floor's excess over the quota is never pivotal.
  void raise_floor(Units floor) {
    floor_ = floor;
    const std::size_t first_never = voters.first_below(first_light, floor - voters.quota + 1);
    first_never_ = std::max(first_never, first_unproved_);
    for (std::size_t i : open_)
      if (i >= first_never) settle(i, 0);
    forget_settled();
    for (std::size_t i = first_light; i < voters.size(); ++i) excesses_[i] = excess_of(i, floor);
    widest_excess_ = std::ranges::max(excesses_);
  }

  // Voters of equal weight get equal answers, so the first of them stands for all. The tiny ones
  // have only their lightest here.
  std::span<const std::size_t> open_voters() const { return open_; }
  bool has_open_voter() const { return !open_.empty(); }
  bool has_open_main_voter() const { return has_open_voter() && open_.front() < first_tiny_; }
  bool is_open(std::size_t voter) const { return is_open_[voter]; }
  // The last open main voter, or 0 if there is none.
  std::size_t last_to_sweep() const {
    const auto tiny = std::ranges::lower_bound(open_, first_tiny_);
    return tiny == open_.begin() ? 0 : *std::prev(tiny);
  }

  // A voter is tiny if any group in which it is pivotal is within the tolerance of the lightest. So
  // all that matters is whether there is one, and if there is, every heavier voter has one too.
  std::size_t first_tiny() const { return first_tiny_; }
  // The first tiny voter that has not been shown to be pivotal.
  std::size_t first_unproved() const { return first_unproved_; }
  // From this voter on, none is ever pivotal.
  std::size_t first_never() const { return first_never_; }

  // Gives an answer to a voter and its equals.
  void settle(std::size_t voter, double value) {
    voter = first_equal_[voter];
    is_open_[voter] = false;
    for (std::size_t i = voter; i < voters.size() && first_equal_[i] == voter; ++i)
      influence(i) = value;
  }

  // Settles the tiny voters up to this one, which has been shown to be pivotal.
  void prove_pivotal(std::size_t tiny) {
    while (first_unproved_ < voters.size() && first_equal_[first_unproved_] <= tiny) {
      influence(first_unproved_) = share(first_unproved_, voters.quota);
      is_open_[first_unproved_] = false;
      ++first_unproved_;
    }
  }

  // Settles a voter if a group of its own that weighs `excess` more than the quota is near enough.
  void offer_group(std::size_t voter, Units excess) {
    if (excess >= excesses_[voter]) return;
    if (voter >= first_tiny_)
      prove_pivotal(voter);
    else if (is_open_[first_equal_[voter]])
      settle(voter, share(voter, voters.quota + excess));
  }

  // Takes the settled off the list of open voters. True if there were any.
  bool forget_settled() {
    return std::erase_if(open_, [&](std::size_t i) { return !is_open_[i]; }) > 0;
  }

  // Settles the main voters that `groups` covers. It holds the weight of each one's lightest
  // critical group; or the quota, if that group is less than `gap` above it.
  void settle_by_lightest_groups(std::span<const Units> groups, Units gap) {
    for (std::size_t i : open_) {
      if (i >= std::min(first_tiny_, groups.size())) break;
      if (groups[i] == voters.quota && gap > allowed_gap(i)) continue;
      const bool is_pivotal = groups[i] - voters.weight[i] < voters.quota;
      settle(i, is_pivotal ? share(i, groups[i]) : 0);
    }
    forget_settled();
  }

  std::size_t light_count() const { return voters.size() - first_light; }
  Units light_total() const { return voters.total() - voters.before[first_light]; }

  // The voter's part of a group of this weight.
  double share(std::size_t voter, Units group) const {
    if (voters.lattice) return static_cast<double>(voters.weight[voter]) / group;
    const double w = in_.weights[voters.edge[voter]];
    const double group_weight = group == voters.quota ? threshold_ : group * voters.unit;
    return w / group_weight;
  }

  // How far above the quota a group may lie and still serve: not so far that the voter stops being
  // pivotal, or that its influence leaves the tolerance or its grade.
  Units allowed_excess(std::size_t voter) const { return excesses_[voter]; }
  Units widest_excess() const { return widest_excess_; }
  // How far apart sums may lie unnoticed, for the same reasons.
  Units allowed_gap(std::size_t voter) const { return excess_of(voter, voters.quota); }
  // What the tolerance allows the heaviest light voter, and so all that are not tiny.
  Units usual_gap() const { return whole_gap(tolerated_gap(first_light)); }

  // The relative error allowed in this voter's influence.
  double tolerance(std::size_t voter) const {
    if (precision_.per_log == 0) return precision_.tolerance;
    return std::max(precision_.tolerance,
                    -precision_.per_log * std::log(share(voter, voters.quota)));
  }

  Voters voters{};
  std::size_t first_light = 0;  // the voters before it are critical alone
  bool seats_matter = false;    // whether max_group rules out some pivotal group

 private:
  double& influence(std::size_t voter) { return cells_[voters.edge[voter] - first_edge_]; }

  static Units whole_gap(double gap) { return static_cast<Units>(std::max(gap, 1.0)); }

  double tolerated_gap(std::size_t voter) const {
    const double allowed = light_count() <= kAlwaysExact ? 0 : tolerance(voter);
    return voters.quota * std::max(allowed, 2 * kSlack);
  }

  // Works out allowed_excess, given that no critical group weighs less than `floor`.
  Units excess_of(std::size_t voter, Units floor) const {
    const double weight = voters.weight[voter];
    const double best_share = share(voter, floor);
    double gap = tolerated_gap(voter);
    for (double limit : precision_.grades) {
      const double least_share = limit * (1 - kSlack);  // that is still in this grade
      if (best_share >= least_share) gap = std::min(gap, weight / least_share - floor);
    }
    return std::min(floor - voters.quota + whole_gap(gap), voters.weight[voter]);
  }

  void list_open_voters() {
    const std::size_t n = voters.size();
    excesses_.assign(n, 0);
    first_equal_.resize(n);
    is_open_.assign(n, false);
    first_tiny_ = first_light;
    for (std::size_t i = first_light; i < n; ++i) {
      const bool is_repeat = i > first_light && voters.weight[i] == voters.weight[i - 1];
      first_equal_[i] = is_repeat ? first_equal_[i - 1] : i;
      excesses_[i] = is_repeat ? excesses_[i - 1] : excess_of(i, floor_);
      if (excesses_[i] < voters.weight[i]) first_tiny_ = i + 1;
    }
    first_unproved_ = first_tiny_;
    first_never_ = n;
    widest_excess_ = std::ranges::max(excesses_);
    open_.clear();
    for (std::size_t i = first_light; i < first_tiny_; ++i)
      if (first_equal_[i] == i) open_.push_back(i);
    if (first_tiny_ < n) open_.push_back(first_equal_[n - 1]);
    for (std::size_t i : open_) is_open_[i] = true;
  }

  const Csr& in_;
  const Precision& precision_;
  double threshold_ = 0;
  std::span<double> cells_;
  EdgeId first_edge_ = 0;
  std::vector<Units> excesses_;  // the allowed_excess of each voter
  Units floor_ = 0;
  Units widest_excess_ = 0;
  std::vector<std::size_t> first_equal_;  // for each voter, the first of the same weight
  std::vector<std::size_t> open_;
  std::vector<std::uint8_t> is_open_;
  std::size_t first_tiny_ = 0;
  std::size_t first_unproved_ = 0;
  std::size_t first_never_ = 0;
};

}  // namespace netsway

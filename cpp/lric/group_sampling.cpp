// Sums over critical groups by importance sampling.
//
// Uniform subsets of a large node almost never land near its quota. Three things steer them there,
// and each group is weighted by the inverse of its chance, so the estimate is unbiased:
//
// - A tilt: voter i joins with odds exp(theta w_i + lambda), where theta centres the weight on the
//   quota, and lambda <= 0 keeps the size within max_group.
// - A pull: voters are drawn heaviest first, with odds corrected by how far the group is off
//   course, treating the weight still to come as Gaussian.
// - Bands: a voter is pivotal only within its own weight of the quota, so voters of like weight
//   get samples of their own, aimed at a window of that width.
//
// When theta <= 0 heavy voters seldom join, so the groups drawn are those just short of the quota,
// and a voter is added to them. Otherwise they are the critical groups themselves.
#include <cmath>
#include <limits>

#include "lric/groups.hpp"
#include "lric/wide.hpp"
#include "runtime/memory.hpp"

namespace netsway {
namespace {

constexpr double kBandRatio = 16;       // of the heaviest voter in a band to the lightest
constexpr double kLeastMargin = 1e-14;  // of the quota: what rounding may take from a sum

// The bisections for the tilt. That for theta runs over its asinh, to cover many orders.
constexpr double kTiltRange = 30;
constexpr int kThetaRounds = 24;
constexpr int kLambdaRounds = 12;

constexpr double kInfinity = std::numeric_limits<double>::infinity();

double logistic(double x) { return 1 / (1 + std::exp(-x)); }

// Where an increasing function crosses 0.
template <class Function>
double bisect(double low, double high, int rounds, Function f) {
  while (rounds-- > 0) {
    check_stop();
    const double middle = (low + high) / 2;
    if (f(middle) < 0) {
      low = middle;
    } else {
      high = middle;
    }
  }
  return (low + high) / 2;
}

class Sampler {
 public:
  Sampler(const Game& game, Random random, Isa isa)
      : game_(game),
        voters_(game.voters),
        voter_count_(voters_.size()),
        random_(random),
        isa_(isa),
        draws_(voter_count_) {
    // Weights are in quotas. Half a unit keeps rounding away from the sums that are ties.
    for (std::size_t i = 0; i < voter_count_; ++i) {
      draws_[i].weight = static_cast<double>(voters_.weight[i]) / voters_.quota;
      draws_[i].rest = static_cast<double>(voters_.total() - voters_.before[i + 1]) / voters_.quota;
    }
    quota_ = 1 - std::max(0.5 / voters_.quota, kLeastMargin);
    joined_.resize(voter_count_ * kGroupLanes);
    choose_tilt();
  }

  // Draws so many rounds of kGroupLanes groups for each band. Each lane is a batch of the tally.
  Tally tally(std::size_t rounds) {
    const bool bundle = game_.payoff == Payoff::bundle;
    const std::size_t rows = bundle ? 1 : voter_count_;
    Tally tally{std::vector<double>(rows * kGroupLanes), kGroupLanes, log_scale_};
    if (bundle) {
      count_groups(rounds, tally.values);
    } else {
      pay_bands(rounds, tally.values);
    }
    for (double& value : tally.values) value /= rounds;
    if (bundle && !draws_critical_) {  // those counted were the groups that fall short
      tally.log_scale = log_subsets(voter_count_, voters_.max_group);
      for (double& value : tally.values) value = 1 - value * std::exp(log_scale_ - tally.log_scale);
    }
    return tally;
  }

 private:
  void count_groups(std::size_t rounds, std::vector<double>& counts) {
    aim_at_window(kInfinity);
    for (std::size_t round = 0; round < rounds; ++round) {
      draw_batch();
      for (std::size_t k = 0; k < kGroupLanes; ++k) counts[k] += likelihood_[k];
    }
  }

  void pay_bands(std::size_t rounds, std::vector<double>& earnings) {
    for (std::size_t first = 0; first < voter_count_;) {
      const auto too_light = static_cast<Units>(voters_.weight[first] / kBandRatio);
      const std::size_t last = voters_.first_below(first, too_light + 1);
      aim_at_window(draws_[first].weight);
      for (std::size_t round = 0; round < rounds; ++round) {
        draw_batch();
        for (std::size_t i = first; i < last; ++i) pay(i, &earnings[i * kGroupLanes]);
      }
      first = last;
    }
  }

  void choose_tilt() {
    const double lightest = draws_.back().weight;
    const double total = draws_[0].weight + draws_[0].rest;
    const double centre = std::min(quota_, total - lightest / 2);
    const auto mean_weight = [&](double theta, double lambda) {
      double sum = 0;
      for (const Draw& voter : draws_)
        sum += voter.weight * logistic(theta * voter.weight + lambda);
      return sum;
    };
    const auto mean_size = [&](double theta, double lambda) {
      double sum = 0;
      for (const Draw& voter : draws_) sum += logistic(theta * voter.weight + lambda);
      return sum;
    };
    const auto theta_for = [&](double lambda) {
      const auto excess = [&](double x) { return mean_weight(std::sinh(x), lambda) - centre; };
      return std::sinh(bisect(-kTiltRange, kTiltRange, kThetaRounds, excess));
    };
    theta_ = theta_for(0);
    if (game_.limited() && mean_size(theta_, 0) > voters_.max_group) {
      lambda_ = bisect(-kTiltRange, 0, kLambdaRounds, [&](double lambda) {
        return mean_size(theta_for(lambda), lambda) - voters_.max_group;
      });
      theta_ = theta_for(lambda_);
    }
    draws_critical_ = theta_ > 0;
    seats_ = voters_.max_group;
    // A group that falls short leaves a seat for the voter who is added.
    if (!draws_critical_ && game_.payoff != Payoff::bundle) seats_ -= 1;
    log_scale_ = -theta_ * quota_ - lambda_ * seats_;
    for (Draw& voter : draws_) {
      const double x = theta_ * voter.weight + lambda_;
      voter.in = logistic(x);
      voter.out = logistic(-x);
      log_scale_ += std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x)));  // log(1 + e^x)
    }
  }

  // Sets the window of this width beside the quota, and each voter's pull towards it.
  void aim_at_window(double width) {
    low_ = draws_critical_ ? quota_ : quota_ - width;
    high_ = draws_critical_ ? quota_ + width : quota_;
    // The tilt makes groups far from the quota count for little, so the pull aims a third of the
    // way into the part of the window that matters, with half of that part as its deviation.
    const double spread = std::min({width, 2 / std::abs(theta_), 1.0 * voter_count_});
    const double target = quota_ + (draws_critical_ ? spread : -spread) / 3;
    double to_come = 0;  // the mean weight of the later voters who join
    double variance = spread * spread / 4;
    for (auto voter = draws_.rbegin(); voter != draws_.rend(); ++voter) {
      voter->aim = target - to_come - voter->weight / 2;
      voter->stiffness = voter->weight / variance;
      to_come += voter->weight * voter->in;
      variance += voter->weight * voter->weight * voter->in * voter->out;
    }
  }

  // Draws a group in each lane, and weighs it by the inverse of its chance.
  void draw_batch() {
    check_stop();
    for (double& x : joined_) x = random_.uniform();
    wide::draw_groups[isa_](draws_.data(), voter_count_,
                            {low_, high_, seats_, joined_.data(), sum_, count_, likelihood_});
    for (std::size_t k = 0; k < kGroupLanes; ++k) {
      const bool inside = sum_[k] >= low_ && sum_[k] < high_;
      const double untilt = -theta_ * (sum_[k] - quota_) - lambda_ * (count_[k] - seats_);
      likelihood_[k] = inside ? likelihood_[k] * std::exp(untilt) : 0;
    }
  }

  // Adds what voter i earns in each lane's group.
  void pay(std::size_t i, double* earnings) {
    double pivotal[kGroupLanes];  // the group's likelihood if i is pivotal, and otherwise 0
    double total = 0;
    const double* joined = &joined_[i * kGroupLanes];
    for (std::size_t k = 0; k < kGroupLanes; ++k) {
      // A critical group must hold i, and one that falls short must lack it.
      const bool is_candidate = joined[k] == draws_critical_;
      const bool spans_gap = std::abs(sum_[k] - quota_) < draws_[i].weight;
      // Without a branch, since the groups are random.
      pivotal[k] = (is_candidate & spans_gap) * likelihood_[k];
      total += pivotal[k];
    }
    if (total == 0) return;
    double bonus[kGroupLanes];
    const bool sric = game_.payoff == Payoff::sric;
    if (sric) {
      const auto& [offsets, heads, weights] = game_.bonus;
      wide::weigh_rows[isa_](joined_.data(), heads.data() + offsets[i], weights.data() + offsets[i],
                             offsets[i + 1] - offsets[i], bonus);
    }
    const double added_members = draws_critical_ ? 0 : 1;
    for (std::size_t k = 0; k < kGroupLanes; ++k) {
      const double size = std::max(count_[k] + added_members, 1.0);
      const double payoff = sric ? (game_.own[i] + bonus[k]) / size : size;
      earnings[k] += pivotal[k] * payoff;
    }
  }

  const Game& game_;
  const Voters& voters_;
  std::size_t voter_count_;
  Random random_;
  Isa isa_;
  std::vector<Draw> draws_;
  double quota_;  // just below 1
  double theta_ = 0;
  double lambda_ = 0;
  double log_scale_ = 0;  // of the factor that all likelihoods leave out
  double seats_ = 0;
  double low_ = 0;
  double high_ = 0;
  bool draws_critical_ = false;  // otherwise the groups drawn fall just short

  // The last batch, as in GroupBatch.
  Aligned<double> joined_;
  double sum_[kGroupLanes];
  double count_[kGroupLanes];
  double likelihood_[kGroupLanes];
};

}  // namespace

Tally tally_by_sampling(const Game& game, std::size_t samples, Random random, Isa isa) {
  return Sampler(game, random, isa).tally(tiles_of(samples, kGroupLanes));
}

}  // namespace netsway

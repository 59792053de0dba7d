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

constexpr double kBandRatio = 16;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

double logistic(double x) { return 1 / (1 + std::exp(-x)); }

// Where an increasing function crosses 0.
template <class Function>
double bisect(double low, double high, int rounds, Function f) {
  while (rounds-- > 0) {
    check_stop();
    const double middle = (low + high) / 2;
    (f(middle) < 0 ? low : high) = middle;
  }
  return (low + high) / 2;
}

class Sampler {
 public:
  Sampler(const Game& game, Random random, Isa isa)
      : game_(game), v_(game.voters), d_(v_.size()), random_(random), isa_(isa), draws_(d_) {
    // Weights are in quotas. Half a unit keeps rounding away from the sums that are ties.
    for (std::size_t i = 0; i < d_; ++i) {
      draws_[i].weight = static_cast<double>(v_.weight[i]) / v_.quota;
      draws_[i].rest = static_cast<double>(v_.total() - v_.before[i + 1]) / v_.quota;
    }
    quota_ = 1 - std::max(0.5 / v_.quota, 1e-14);
    joined_.resize(d_ * kGroupLanes);
    choose_tilt();
  }

  Tally tally(std::size_t rounds) {
    const bool bundle = game_.payoff == Payoff::bundle;
    Tally tally{std::vector<double>((bundle ? 1 : d_) * kGroupLanes), kGroupLanes, log_scale_};
    for (std::size_t first = 0, last; first < d_; first = last) {
      const auto lightest = static_cast<Units>(v_.weight[first] / kBandRatio);
      last = bundle ? d_ : v_.first_below(first, lightest + 1);
      aim(bundle ? kInfinity : draws_[first].weight);
      for (std::size_t round = 0; round < rounds; ++round) {
        draw();
        if (bundle)
          for (std::size_t k = 0; k < kGroupLanes; ++k) tally.values[k] += likelihood_[k];
        else
          for (std::size_t i = first; i < last; ++i) pay(i, &tally.values[i * kGroupLanes]);
      }
    }
    for (double& value : tally.values) value /= rounds;
    if (bundle && !winning_) {  // those counted were the groups that fall short
      tally.log_scale = log_subsets(d_, v_.max_group);
      for (double& value : tally.values) value = 1 - value * std::exp(log_scale_ - tally.log_scale);
    }
    return tally;
  }

 private:
  void choose_tilt() {
    const double lightest = draws_.back().weight, total = draws_[0].weight + draws_[0].rest;
    const double centre = std::min(quota_, total - lightest / 2);
    const auto mean = [&](double theta, double lambda, bool weighted) {
      double sum = 0;
      for (const Draw& d : draws_)
        sum += (weighted ? d.weight : 1) * logistic(theta * d.weight + lambda);
      return sum;
    };
    const auto theta_for = [&](double lambda) {
      const auto excess = [&](double x) { return mean(std::sinh(x), lambda, true) - centre; };
      return std::sinh(bisect(-30, 30, 24, excess));
    };
    theta_ = theta_for(0);
    if (game_.limited() && mean(theta_, 0, false) > v_.max_group) {
      lambda_ = bisect(-30, 0, 12, [&](double lambda) {
        return mean(theta_for(lambda), lambda, false) - v_.max_group;
      });
      theta_ = theta_for(lambda_);
    }
    winning_ = theta_ > 0;
    seats_ = v_.max_group - (!winning_ && game_.payoff != Payoff::bundle);
    log_scale_ = -theta_ * quota_ - lambda_ * seats_;
    for (Draw& d : draws_) {
      const double x = theta_ * d.weight + lambda_;
      d.in = logistic(x);
      d.out = logistic(-x);
      log_scale_ += std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x)));
    }
  }

  void aim(double width) {
    low_ = winning_ ? quota_ : quota_ - width;
    high_ = winning_ ? quota_ + width : quota_;
    const double spread = std::min({width, 2 / std::abs(theta_), 1.0 * d_});
    double to_come = 0, variance = spread * spread / 4;
    for (auto d = draws_.rbegin(); d != draws_.rend(); ++d) {
      d->aim = quota_ + (winning_ ? spread : -spread) / 3 - to_come - d->weight / 2;
      d->stiffness = d->weight / variance;
      to_come += d->weight * d->in;
      variance += d->weight * d->weight * d->in * d->out;
    }
  }

  void draw() {
    check_stop();
    for (double& x : joined_) x = random_.uniform();
    wide::draw_groups[isa_](draws_.data(), d_,
                            {low_, high_, seats_, joined_.data(), sum_, count_, likelihood_});
    for (std::size_t k = 0; k < kGroupLanes; ++k) {
      const bool inside = sum_[k] >= low_ && sum_[k] < high_;
      const double untilt = -theta_ * (sum_[k] - quota_) - lambda_ * (count_[k] - seats_);
      likelihood_[k] = inside ? likelihood_[k] * std::exp(untilt) : 0;
    }
  }

  void pay(std::size_t i, double* earnings) {
    double pivotal[kGroupLanes], bonus[kGroupLanes], any = 0;
    const double* joined = &joined_[i * kGroupLanes];
    for (std::size_t k = 0; k < kGroupLanes; ++k) {
      const bool decides =
          (joined[k] == winning_) & (std::abs(sum_[k] - quota_) < draws_[i].weight);
      any += pivotal[k] = decides * likelihood_[k];
    }
    if (any == 0) return;
    const bool sric = game_.payoff == Payoff::sric;
    if (sric) {
      const auto& [offsets, heads, weights] = game_.bonus;
      wide::weigh_rows[isa_](joined_.data(), heads.data() + offsets[i], weights.data() + offsets[i],
                             offsets[i + 1] - offsets[i], bonus);
    }
    for (std::size_t k = 0; k < kGroupLanes; ++k) {
      const double size = std::max(count_[k] + !winning_, 1.0);
      earnings[k] += pivotal[k] * (sric ? (game_.own[i] + bonus[k]) / size : size);
    }
  }

  const Game& game_;
  const Voters& v_;
  std::size_t d_;
  Random random_;
  Isa isa_;
  std::vector<Draw> draws_;
  double quota_, theta_ = 0, lambda_ = 0, log_scale_ = 0, seats_ = 0, low_ = 0, high_ = 0;
  bool winning_ = false;
  Aligned<double> joined_;
  double sum_[kGroupLanes], count_[kGroupLanes], likelihood_[kGroupLanes];
};

}  // namespace

Tally tally_by_sampling(const Game& game, std::size_t samples, Random random, Isa isa) {
  return Sampler(game, random, isa).tally(tiles_of(samples, kGroupLanes));
}

}  // namespace netsway

#include "lric/voters.hpp"

#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "lric/lric.hpp"

namespace netsway {
namespace {

constexpr double kMostMultiples = 1e11;   // of a unit in all the weights; more are no help
constexpr double kMostUnits = 0x1p61;     // in all the weights, which leaves room to add two sums
constexpr double kRatioRounding = 4e-15;  // the relative error of a ratio of two weights

// As std::llround for x >= 0, which is a call into the library.
Units nearest(double x) {
  const auto whole = static_cast<Units>(x);
  const bool rounds_up = x - static_cast<double>(whole) >= 0.5;
  return whole + rounds_up;
}

// The least q that makes q * x an integer to within rounding, by continued fractions, or 0.
double denominator(double x, double most) {
  double previous = 0;
  double current = 1;
  double rest = x - std::floor(x);
  while (current <= most) {
    const double error = std::abs(current * x - std::round(current * x));
    if (error <= kRatioRounding * current * x) return current;
    if (rest == 0) break;
    const double term = std::floor(1 / rest);
    rest = 1 / rest - term;
    previous = std::exchange(current, term * current + previous);
  }
  return 0;
}

// The largest unit of which all the edges' weights are multiples, or 0. The last is the lightest.
double common_unit(const double* weights, std::span<const EdgeId> edges) {
  const double lightest = weights[edges.back()];
  double multiples = 0;  // of the lightest weight in the total
  double parts = 1;      // into which the lightest weight is cut
  for (EdgeId e : edges) multiples += weights[e] / lightest;
  for (auto e = edges.rbegin(); e != edges.rend(); ++e) {
    parts *= denominator(weights[*e] / lightest * parts, kMostMultiples / multiples / parts);
    if (!(parts > 0)) return 0;
  }
  return lightest / parts;
}

}  // namespace

bool Voters::assign(const Csr& in, NodeId j, double threshold, std::size_t group_limit) {
  edge.resize(in.degree(j));
  std::iota(edge.begin(), edge.end(), in.offsets[j]);
  std::ranges::sort(edge, [&](EdgeId a, EdgeId b) {
    if (in.weights[a] != in.weights[b]) return in.weights[a] > in.weights[b];
    return a < b;
  });
  max_group = std::min(group_limit, edge.size());

  // A voter who is critical alone behaves alike whatever the excess, so it is cut off.
  const double needed = threshold * (1 - kSlack);
  double shares = 0;  // the total weight, in thresholds
  std::size_t critical_alone = 0;
  for (EdgeId e : edge) {
    shares += std::min(in.weights[e] / threshold, 1.0);
    if (in.weights[e] >= needed) ++critical_alone;
  }
  // Far too little, whatever the rounding. Near cases are decided in integers below.
  if (!(shares > 0.5)) return false;

  const std::span<const EdgeId> light = std::span(edge).subspan(critical_alone);
  unit = light.empty() ? threshold : common_unit(in.weights, light);
  lattice = unit > 0 && threshold / unit * shares < kMostUnits;
  const double scale = kMostUnits / std::max(shares, 1.0);  // units in the threshold, off a lattice
  if (!lattice) unit = threshold / scale;
  const double quota_units = lattice ? needed / unit : scale * (1 - kSlack);
  quota = static_cast<Units>(std::ceil(quota_units));

  weight.assign(edge.size(), quota);
  for (std::size_t i = critical_alone; i < edge.size(); ++i) {
    const double w = in.weights[edge[i]];
    const double units = lattice ? w / unit : w / threshold * scale;
    weight[i] = std::clamp<Units>(nearest(units), 1, quota);
  }
  before.assign(edge.size() + 1, 0);
  std::partial_sum(weight.begin(), weight.end(), before.begin() + 1);
  return heaviest(0, max_group) >= quota;
}

std::size_t Voters::first_below(std::size_t first, Units bound) const {
  const auto heavy = [&](Units w) { return w >= bound; };
  return std::partition_point(weight.begin() + first, weight.end(), heavy) - weight.begin();
}

bool Voters::limit_binds() const {
  if (max_group >= size()) return false;
  // A larger group has a pivotal member only if max_group voters can fall short of the quota.
  const Units lightest_full_group = total() - before[size() - max_group];
  return lightest_full_group < quota;
}

void require_thresholds(const Csr& graph, const std::vector<double>& thresholds) {
  require(thresholds.size() == graph.n, "one threshold per node");
  require_within(thresholds, std::numeric_limits<double>::denorm_min(),
                 std::numeric_limits<double>::infinity(), "thresholds must be positive");
}

}  // namespace netsway

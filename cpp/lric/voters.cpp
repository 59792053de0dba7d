#include "lric/voters.hpp"

#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "lric/lric.hpp"

namespace netsway {
namespace {

constexpr double kMostMultiples = 1e11;  // beyond this a lattice is no help

// As std::llround for x >= 0, which is a call into the library.
Units nearest(double x) {
  const auto whole = static_cast<Units>(x);
  return whole + (x - static_cast<double>(whole) >= 0.5);
}

// The least q that makes q * x an integer to within rounding, by continued fractions, or 0.
double denominator(double x, double most) {
  double previous = 0, current = 1, rest = x - std::floor(x);
  while (current <= most) {
    if (std::abs(current * x - std::round(current * x)) <= 4e-15 * current * x) return current;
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
  double multiples = 0, parts = 1;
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
    return in.weights[a] != in.weights[b] ? in.weights[a] > in.weights[b] : a < b;
  });
  max_group = std::min(group_limit, edge.size());

  // A voter who is critical alone behaves alike whatever the excess, so it is cut off.
  const double needed = threshold * (1 - kSlack);
  double shares = 0;
  std::size_t alone = 0;
  for (EdgeId e : edge) {
    shares += std::min(in.weights[e] / threshold, 1.0);
    alone += in.weights[e] >= needed;
  }
  if (!(shares > 0.5)) return false;

  const std::span<const EdgeId> light = std::span(edge).subspan(alone);
  unit = light.empty() ? threshold : common_unit(in.weights, light);
  lattice = unit > 0 && threshold / unit * shares < 0x1p61;
  const double scale = 0x1p61 / std::max(shares, 1.0);  // units in the threshold, off a lattice
  if (!lattice) unit = threshold / scale;
  quota = static_cast<Units>(std::ceil(lattice ? needed / unit : scale * (1 - kSlack)));

  weight.assign(edge.size(), quota);
  for (std::size_t i = alone; i < edge.size(); ++i) {
    const double w = in.weights[edge[i]];
    weight[i] = std::clamp<Units>(nearest(lattice ? w / unit : w / threshold * scale), 1, quota);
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
  return max_group < size() && total() - before[size() - max_group] < quota;
}

void require_thresholds(const Csr& graph, const std::vector<double>& thresholds) {
  require(thresholds.size() == graph.n, "one threshold per node");
  require_within(thresholds, std::numeric_limits<double>::denorm_min(),
                 std::numeric_limits<double>::infinity(), "thresholds must be positive");
}

}  // namespace netsway

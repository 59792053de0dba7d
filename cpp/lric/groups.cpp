// SRIC and the bundle and pivotal indices: for each node, a sum over its critical groups by the
// cheapest method that applies.
#include "lric/groups.hpp"

#include <cmath>
#include <numeric>
#include <optional>

namespace netsway {

double log_choose(double n, double k) {
  double sum = 0;  // std::lgamma writes a global, which threads would race for
  for (double i = 1; i <= std::min(k, n - k); ++i) sum += std::log((n - i + 1) / i);
  return sum;
}

double log_subsets(std::size_t n, std::size_t k) {
  if (k >= n) return n * std::log(2.0);
  double term = 0;
  double sum = 0;
  for (std::size_t i = 1; i <= k; ++i) {
    term += std::log(static_cast<double>(n - i + 1) / i);
    // log(e^sum + e^term), without overflow
    sum = std::max(sum, term) + std::log1p(std::exp(-std::abs(sum - term)));
  }
  return sum;
}

namespace {

constexpr double kCheap = 2e4;  // steps; if halving takes fewer, listing is not even estimated
constexpr double kEqualWeightsCost = 50;  // steps for each voter
constexpr std::size_t kProbeCost = 16;    // a binary search in a row, in steps of a scan

// The cells of the result for each node, and under SRIC for each edge after those of all nodes.
enum NodeCell { kValue, kVariance, kLogScale, kNodeCells };
enum EdgeCell { kShare, kShareVariance, kEdgeCells };
// As a variance: critical groups exist, and the sample met none.
constexpr double kNoneSampled = -1;

struct Problem {
  Csr in;
  std::vector<double> thresholds;
  std::size_t max_group;
  Payoff payoff;
  std::vector<std::size_t> samples = {};
  std::vector<double> size = {};
  std::uint64_t seed = 0;
};

enum class Method { equal_weights, listing, halving };

std::pair<Method, double> cheapest_method(const Game& game, Steps& steps) {
  const Voters& voters = game.voters;
  if (voters.weight.front() == voters.weight.back())
    return {Method::equal_weights, kEqualWeightsCost * voters.size()};
  const double halving = halving_cost(game);
  const double listing = halving < kCheap ? halving : listing_cost(game, steps);
  if (listing < halving) return {Method::listing, listing};
  return {Method::halving, halving};
}

constexpr double kLargestExact = 0x1p53;  // doubles hold every integer up to here

// The number of groups of `fewest` to `most` among n, unless it is too large to be exact.
std::optional<double> exact_subsets(std::uint64_t n, std::uint64_t fewest, std::uint64_t most) {
  double sum = 0;
  for (std::uint64_t size = fewest; size <= most; ++size) {
    std::uint64_t groups = 1;
    for (std::uint64_t i = 1; i <= std::min(size, n - size); ++i) {
      // groups * (n - i + 1) / i is whole, so it can be divided first.
      const std::uint64_t common = std::gcd(groups, i);
      const std::uint64_t factor = (n - i + 1) / (i / common);
      if (static_cast<double>(groups / common) * factor > kLargestExact) return std::nullopt;
      groups = groups / common * factor;
    }
    sum += groups;
    if (sum > kLargestExact) return std::nullopt;
  }
  return sum;
}

// Only groups of exactly `needed` voters have pivotal members, and then all are.
Tally tally_equal_weights(const Game& game) {
  const Voters& voters = game.voters;
  const double d = voters.size();
  const double needed = (voters.quota - 1) / voters.weight[0] + 1;
  if (game.payoff == Payoff::pivotal) {
    if (const auto groups = exact_subsets(d, needed, needed)) return {{needed * needed * *groups}};
    return {{needed * needed}, 1, log_choose(d, needed)};
  }
  if (game.payoff == Payoff::bundle) {
    if (const auto groups = exact_subsets(d, needed, voters.max_group)) return {{*groups}};
    // Each size's count is taken relative to that of the commonest size, so that none overflows.
    const double commonest = std::clamp<double>(std::floor(d / 2), needed, voters.max_group);
    double sum = 1;
    double term = 1;
    for (double size = commonest; size < voters.max_group; ++size) {
      term *= (d - size) / (size + 1);
      sum += term;
    }
    term = 1;
    for (double size = commonest; size > needed; --size) {
      term *= size / (d - size + 1);
      sum += term;
    }
    return {{sum}, 1, log_choose(d, commonest)};
  }
  std::vector<double> earnings = game.own;
  for (std::size_t i = 0; i < voters.size(); ++i)
    game.for_bonuses(i, [&](NodeId, double b) { earnings[i] += b * (needed - 1) / (d - 1); });
  return {std::move(earnings)};
}

// The variance of the mean of f(batch), given that mean.
template <class Function>
double variance_of_mean(std::size_t batches, double mean, Function f) {
  double sum = 0;
  for (std::size_t b = 0; b < batches; ++b) sum += (f(b) - mean) * (f(b) - mean);
  return batches > 1 ? sum / batches / (batches - 1) : 0;
}

// A unit is a node, whose critical groups are summed over.
class GroupSums {
 public:
  explicit GroupSums(const Problem& problem) : problem_(problem), voter_of_(problem.in.n, kNoNode) {
    game_.payoff = problem.payoff;
  }

  void operator()(Block& block) {
    const bool sric = problem_.payoff == Payoff::sric;
    const EdgeId first_edge = problem_.in.offsets[block.first];
    const auto by_node = block.own_output(kNodeCells);
    const std::size_t per_edge = sric ? kEdgeCells : 0;
    const EdgeId edges = problem_.in.offsets[block.last] - first_edge;
    const auto by_edge = block.output(
        kNodeCells * std::size_t{problem_.in.n} + per_edge * first_edge, per_edge * edges);
    for (NodeId j = block.first; j < block.last; ++j) {
      steps_.add(problem_.in.degree(j) + 1);
      if (!game_.voters.assign(problem_.in, j, problem_.thresholds[j], problem_.max_group))
        continue;
      if (sric) gather_bonuses();
      const Tally sums = tally(j, block.isa);
      double* cells = &by_node[kNodeCells * (j - block.first)];
      std::vector<double> totals(sums.batches);  // over the voters
      for (std::size_t i = 0; i < sums.values.size(); ++i)
        totals[i % sums.batches] += sums.values[i];
      const double mean = std::reduce(totals.begin(), totals.end()) / sums.batches;
      if (sric && mean > 0) {
        write_shares(sums, totals, mean, cells, by_edge, first_edge);
      } else if (mean > 0) {
        cells[kValue] = mean;
        cells[kVariance] =
            variance_of_mean(sums.batches, mean, [&](std::size_t b) { return totals[b]; });
        cells[kLogScale] = sums.log_scale;
      } else {
        cells[kVariance] = kNoneSampled;
      }
    }
  }

 private:
  Tally tally(NodeId j, Isa isa) {
    if (problem_.samples[j] > 0)
      return tally_by_sampling(game_, problem_.samples[j], Random(problem_.seed, j), isa);
    const auto [method, cost] = cheapest_method(game_, steps_);
    require(std::isfinite(cost), "too many groups for an exact sum");
    if (method == Method::equal_weights) return tally_equal_weights(game_);
    if (method == Method::listing) return tally_by_listing(game_, isa, steps_);
    return tally_by_halving(game_, steps_);
  }

  // Fills the game's `own` and `bonus`. Amounts are in units of the heaviest edge, so that no scale
  // of weights overflows.
  void gather_bonuses() {
    const Csr& in = problem_.in;
    const auto& edges = game_.voters.edge;
    const double scale = in.weights[edges[0]];
    game_.own.clear();
    for (EdgeId e : edges) {
      voter_of_[in.heads[e]] = game_.own.size();
      game_.own.push_back(in.weights[e] / scale);
    }
    game_.bonus = {};
    const Csr out = in.reversed();
    for (EdgeId e : edges) {
      const NodeId i = in.heads[e];
      const auto add = [&](NodeId h, double w) {
        if (voter_of_[h] != kNoNode && w > 0)
          game_.bonus.add(voter_of_[h], std::min(w / scale, game_.own[voter_of_[h]]));
      };
      // Scan i's row, or if it is a hub, look each voter up in it.
      const std::size_t probing_cost = kProbeCost * edges.size();
      steps_.add(std::min(out.degree(i), probing_cost));
      if (out.degree(i) < probing_cost)
        out.for_edges(i, add);
      else
        for (EdgeId f : edges) add(in.heads[f], out.weight(i, in.heads[f]));
      game_.bonus.end_row();
    }
    for (EdgeId e : edges) voter_of_[in.heads[e]] = kNoNode;
  }

  // A share is a ratio of two estimates, so its variance is that of value - share * total.
  void write_shares(const Tally& sums, const std::vector<double>& totals, double mean,
                    double* cells, std::span<double> by_edge, EdgeId first_edge) const {
    const std::size_t batches = sums.batches;
    std::vector<double> column(batches);
    for (std::size_t i = 0; i < game_.voters.size(); ++i) {
      const EdgeId e = game_.voters.edge[i];
      const double* values = &sums.values[i * batches];
      const double share = std::reduce(values, values + batches) / batches / mean;
      const auto deviation = [&](std::size_t b) { return (values[b] - share * totals[b]) / mean; };
      double* edge_cells = &by_edge[kEdgeCells * (e - first_edge)];
      edge_cells[kShare] = share;
      edge_cells[kShareVariance] = variance_of_mean(batches, 0, deviation);
      const double size = problem_.size[problem_.in.heads[e]];
      cells[kValue] += size * share;
      for (std::size_t b = 0; b < batches; ++b) column[b] += size * deviation(b);
    }
    cells[kVariance] = variance_of_mean(batches, 0, [&](std::size_t b) { return column[b]; });
  }

  const Problem& problem_;
  Game game_{};
  std::vector<NodeId> voter_of_;  // each node's number among the voters, or kNoNode
  Steps steps_;
};

}  // namespace

Job group_costs(const Csr& in, std::vector<double> thresholds, std::size_t max_group,
                Payoff payoff) {
  require_thresholds(in, thresholds);
  return make_job({in.n, in.n}, [=](Block& block) {
    const auto costs = block.own_output();
    Game game{};
    game.payoff = payoff;
    Steps steps;
    for (NodeId j = block.first; j < block.last; ++j) {
      steps.add(in.degree(j) + 1);
      if (game.voters.assign(in, j, thresholds[j], max_group))
        costs[j - block.first] = cheapest_method(game, steps).second;
    }
  });
}

Job group_sums(const Csr& in, std::vector<double> thresholds, std::size_t max_group, Payoff payoff,
               std::vector<std::size_t> samples, std::vector<double> size, std::uint64_t seed) {
  require_thresholds(in, thresholds);
  require(samples.size() == in.n && size.size() == in.n, "one value per node");
  std::size_t cells = kNodeCells * std::size_t{in.n};
  if (payoff == Payoff::sric) cells += kEdgeCells * in.edge_count();
  if (payoff == Payoff::sric) in.reversed();  // once, before the threads ask for it
  return make_job<GroupSums>({in.n, cells}, Problem{in, std::move(thresholds), max_group, payoff,
                                                    std::move(samples), std::move(size), seed});
}

}  // namespace netsway

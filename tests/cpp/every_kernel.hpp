// One job of each kernel on a generated graph, for the tests and the benchmarks.
#pragma once

#include <numeric>
#include <string>

#include "distance/distance.hpp"
#include "epidemic/dismantling.hpp"
#include "epidemic/epidemic.hpp"
#include "graph/build.hpp"
#include "graph/shells.hpp"
#include "graph/triangles.hpp"
#include "lric/lric.hpp"
#include "myerson/myerson.hpp"
#include "runtime/random.hpp"
#include "runtime/scheduler.hpp"
#include "shocks/shocks.hpp"
#include "spreading/spreading.hpp"

namespace netsway {

inline constexpr std::pair<Isa, const char*> kInstructionSets[] = {
    {Isa::baseline, "baseline"}, {Isa::avx2, "avx2"}, {Isa::avx512, "avx512"}};

// With hubs, and weights in (0, 0.5].
inline Csr skewed_graph(NodeId n, std::size_t edges) {
  Random random(1, 0);
  std::vector<NodeId> tails, heads;
  std::vector<double> weights;
  while (edges-- > 0) {
    tails.push_back(random.below(random.below(n) + 1));
    heads.push_back(random.below(random.below(n) + 1));
    weights.push_back((1 - random.uniform()) / 2);
  }
  return from_edges(n, tails, heads, weights, Combine::max);
}

inline std::vector<std::pair<std::string, Job>> every_kernel(NodeId n) {
  const Csr g = skewed_graph(n, 8 * n), in = g.reversed();
  const Csr both = symmetrized(g, Combine::max).first, small = skewed_graph(n / 4, n);
  const Csr plain = both.with_weights(std::vector<double>(both.edge_count(), 0.1));
  const std::vector<double> ones(n, 1), grades{0.2, 0.5, 0.7}, ratios(8, 0.5);
  std::vector<double> halves(n);
  for (NodeId j = 0; j < n; ++j)
    halves[j] = std::accumulate(in.weights_of(j).begin(), in.weights_of(j).end(), 1e-9) / 2;
  std::vector<NodeId> all(n);
  std::iota(all.begin(), all.end(), 0);
  const Summary scores{Keep::column_sums, ones};
  const SpreadingModel walks{plain, ones, ratios, true, overlap_order(plain), false};
  const SpreadingModel paths{g, ones, {0.5, 0.5, 0.5}, false, all, false};
  std::vector<double> ties(std::size_t{n} * n);
  for (NodeId u = 0; u < n; ++u)
    for (NodeId v = 0; v < n; ++v) ties[u * n + v] = both.weight(u, v) + (u != v) * 1e-3;
  const std::vector<std::size_t> exact(n, 0), sampled(n, 64);
  const Sample everyone{all, {0, n}, std::vector<NodeId>(n)};
  Scenarios each{{all.begin(), all.end()}, all, ones};
  each.starts.push_back(n);
  return {
      {"direct_influence", direct_influence(in, halves, n, {1e-6, 0, grades}, 1e9)},
      {"max_path", best_paths(g, {3, true, false, grades, false, 0}, scores)},
      {"lone_paths", best_paths(g, {3, true, false, grades, true, 1e-3}, {Keep::row_sums, ones})},
      {"max_t", best_paths(g, {3, false, true, grades, false, 0}, scores)},
      {"path_sums", path_sums(g, 5, true, 1e-6, 1e18, scores)},
      {"pagerank", restarted_pagerank(g, scores)},
      {"sric_exact", group_sums(in, std::vector<double>(n, 0.9), 3, Payoff::sric, exact, ones, 0)},
      {"sric_sampled", group_sums(in, halves, n, Payoff::sric, sampled, ones, 0)},
      {"cascade_credits", cascade_credits(g, {halves, n, false}, 3, {}, 0, 0, scores)},
      {"minimal_credits", cascade_credits(g, {halves, 2, true}, 3, {0.1, 0.3, 1}, 50, 0, scores)},
      {"spreading_walks", spreading_totals(walks, walks.order, ones)},
      {"spreading_link_weights",
       spreading_matrix({g, ones, ratios, true, all, false}, all, {0, 1})},
      {"spreading_paths", spreading_losses(paths, all, ones, {0, 1})},
      {"divisions", climb_divisions(std::make_shared<Ties>(Ties{n, ties}), {}, 50, 0)},
      {"path_counts", first_half_counts(both, 4)},
      {"walk_shares", walk_shares(g, {1, 1, 1})},
      {"neighbour_sums", neighbour_sums(both, ones)},
      {"hop_sums", hop_sums(both, breadth_first_order(both), ones, {-1})},
      {"hop_counts", hop_counts(both, all, ones, std::vector<double>(n, 0.2))},
      {"common_neighbours", common_neighbour_terms(both, ones, ones)},
      {"contraction", contracted_distances(symmetrized(small, Combine::max).first, 0)},
      {"contraction_by_matrix", contracted_distances(both, 1e9)},
      {"near_sums", near_sums(g, {true, -1, ones}, 64)},
      {"far_hop_sums", far_sums(g, {false, -1, ones}, everyone, ones)},
      {"far_length_sums", far_sums(g, {true, 1, ones}, everyone, ones)},
      {"sampled_hop_counts", sampled_hop_counts(both, ones, everyone, std::vector<double>(n, 0.2))},
      {"sampled_gains", sampled_gains(both, ones, all, ones)},
      {"path_samples", path_samples(g, 0, 2000, 0)},
      {"triangle_sums", triangle_sums(both, ones)},
      {"sampled_shares", sampled_shares(g, {0, 0, 0, 1, 1}, true, 20, 0)},
      {"two_step_census", two_step_census(g, ones, all)},
      {"brandes",
       geodesic_credits(both, {false, false, false, ones}, breadth_first_order(both), ones)},
      {"edge_brandes", geodesic_credits(g, {false, false, false, ones, true}, all, ones)},
      {"dijkstra_brandes", geodesic_credits(g, {true, false, false, {}}, all, ones)},
      {"length_sums", length_sums(g, {0, 1})},
      {"flow_losses", flow_losses(small, false)},
      {"important_neighbours", important_neighbours(both, core_numbers(both))},
      {"h_indices", h_indices(both)},
      {"cascades", cascades({plain, 1, false}, {0, 1}, 200, 100, 0)},
      {"slow_cascades", cascades({g, 0.5, false}, {0, 1}, 200, 100, 0)},
      {"percolation", outbreaks({plain, 1, false}, 200, 0)},
      {"directed_outbreaks", outbreaks({g, 0.5, false}, 200, 0)},
      {"threshold_outbreaks", outbreaks({g, 1, true}, 200, 0)},
      {"limited_outbreaks", limited_outbreaks({g, 0.5, false, false, 3}, all, 20, 0)},
      {"blocking_gains", blocking_gains({g, 0.5, false}, {0, 1}, {2}, 200, 0)},
      {"blocking_gains_from_anywhere", blocking_gains({plain, 1, false}, {}, {2}, 200, 0)},
      {"blocking_gains_by_thresholds", blocking_gains({g, 1, true}, {}, {2}, 200, 0)},
      {"vary_order", vary_order(both, adaptive_degree_order(both, all), 16, 4, 8, 0)},
      {"ring_sums", ring_sums(both, all, ones, {1, 0.25})},
      {"traced_cascade", traced_cascade({g, 0.5, false}, {0, 1}, 0)},
      {"settled_losses", settled_losses(g, each, 1e-13, ones)},
      {"passed_losses", passed_losses(g, each, Passing::first_stress, ones)},
      {"reverse_sets", reverse_sets({g, 0.5, false}, 0, 200, 0)},
  };
}

// All that the blocks output, end to end.
inline std::vector<double> outputs(const Job& job, Isa isa, std::size_t threads) {
  std::vector<double> all;
  const auto append = [&](Partial& partial) {
    for (const Piece& piece : partial)
      all.insert(all.end(), piece.values.begin(), piece.values.end());
  };
  run(job, {0, job.shape.units, job.shape.units / 8 + 1, threads, isa}, append, [](std::size_t) {});
  return all;
}

}  // namespace netsway

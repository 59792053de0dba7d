// The kernels that need all shortest paths. Where a graph has lengths, they are its weights.
#pragma once

#include "graph/csr.hpp"
#include "runtime/job.hpp"

namespace netsway {

// All nodes, so that those side by side lie near each other and a tile's searches keep in step.
std::vector<NodeId> breadth_first_order(const Csr& graph);

// For each node v and each of `powers`: the sum of weights[k] * hops(v, targets[k])^power, over
// the other nodes that v reaches. Equal weights should stand together.
Job hop_sums(const Csr& graph, std::vector<NodeId> targets, std::vector<double> weights,
             std::vector<double> powers);

// The same with factors[hops - 1] in place of a power. The searches end with the factors.
Job ring_sums(const Csr& graph, std::vector<NodeId> targets, std::vector<double> weights,
              std::vector<double> factors);

// For each node v: how many targets have weights[k] / hops(v, targets[k])^2 > bars[v].
Job hop_counts(const Csr& graph, std::vector<NodeId> targets, std::vector<double> weights,
               std::vector<double> bars);

// For each node and each of `powers`: the sum of distance^power over the other nodes it reaches.
Job length_sums(const Csr& graph, std::vector<double> powers);

// Adds to MBA what common neighbours contribute. `pull` is each node's factor in the attraction,
// and `plain` its hop sum of pull / hops^2. Each node gets three cells: the completed sum; its bar,
// the mean attraction that another node must pass to support it; and the number of supporters that
// pass the bar only thanks to common neighbours.
Job common_neighbour_terms(const Csr& graph, std::vector<double> pull, std::vector<double> plain);

// For each node, the `targets` that pass its bar only thanks to common neighbours.
Job sampled_gains(const Csr& graph, std::vector<double> pull, std::vector<NodeId> targets,
                  std::vector<double> bars);

// What a target adds to a node's sum: weights[target] * distance^power.
struct Summand {
  bool lengths;  // false: hops
  double power;
  std::vector<double> weights;
};

// Component c's targets are targets[starts[c]] up to the next start, equal weights together.
struct Sample {
  std::vector<NodeId> targets;
  std::vector<std::size_t> starts;
  std::vector<NodeId> component;  // of each node
};

// For each node, from a search of about `budget` edges beyond its own: the radius within which it
// found every node, or kAllReached; their number; and their sum.
inline constexpr double kAllReached = 1e308;
Job near_sums(const Csr& graph, Summand summand, std::size_t budget);

// For each node: the sampled targets within its radius; those reached beyond it; the sum over the
// latter; and the sum of the squares.
Job far_sums(const Csr& graph, Summand summand, Sample sample, std::vector<double> radii);

// hop_counts, over the sample of each node's component. `weights` are by node.
Job sampled_hop_counts(const Csr& graph, std::vector<double> weights, Sample sample,
                       std::vector<double> bars);

// For each node: the sum of distances in its component once it is merged with its neighbours.
// It is far quicker for the components whose squares fit in `room` bytes.
Job contracted_distances(const Csr& graph, double room);

// How often each node lies inside the random shortest paths `first` to first + count, in hops. The
// last cell holds the steps taken.
Job path_samples(const Csr& graph, std::size_t first, std::size_t count, std::uint64_t seed);

struct Geodesics {
  bool lengths;               // false: hops
  bool counts;                // each path counts 1, and not 1 / the pair's number of paths
  bool ends;                  // a path's ends are credited too
  std::vector<double> worth;  // by hops, and 0 beyond; not used with lengths
  bool edges = false;         // a path's edges are credited too
  bool exact_ties = false;    // lengths tie only if they are equal to the last bit
};

// For each node, the sum over `sources` of its credit, and then the sum of the squares; then
// each edge's credit, if the rule has that. A node stands for `mass` nodes, as a source and as a
// target.
Job geodesic_credits(const Csr& graph, Geodesics rule, std::vector<NodeId> sources,
                     std::vector<double> mass);

// For each node, the maximum flow lost without it, over all pairs (unordered if `undirected`).
Job flow_losses(const Csr& graph, bool undirected);

}  // namespace netsway

// What needs all shortest paths. Where a graph has lengths, they are its weights.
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

// For each node v: how many targets have weights[k] / hops(v, targets[k])^2 > bars[v].
Job hop_counts(const Csr& graph, std::vector<NodeId> targets, std::vector<double> weights,
               std::vector<double> bars);

// For each node and each of `powers`: the sum of distance^power over the other nodes it reaches.
Job length_sums(const Csr& graph, std::vector<double> powers);

// What common neighbours add to MBA. `pull` is each node's factor in the attraction, and `plain`
// its hop sum of pull / hops^2. Each node gets the completed sum, the bar for its supporters, and
// the supporters that pass the bar only thanks to common neighbours.
Job common_neighbour_terms(const Csr& graph, std::vector<double> pull, std::vector<double> plain);

// For each node: the sum of distances in its component once it is merged with its neighbours.
Job contracted_distances(const Csr& graph);

struct Geodesics {
  bool lengths;               // false: hops
  bool counts;                // each path counts 1, and not 1 / the pair's number of paths
  bool ends;                  // a path's ends are credited too
  std::vector<double> worth;  // by hops, and 0 beyond; not used with lengths
};

// For each node, the sum over `sources` of its credit, and then the sum of the squares.
// A node stands for `mass` nodes, as a source and as a target.
Job geodesic_credits(const Csr& graph, Geodesics rule, std::vector<NodeId> sources,
                     std::vector<double> mass);

// For each node, the maximum flow lost without it, over all pairs (unordered if `undirected`).
Job flow_losses(const Csr& graph, bool undirected);

}  // namespace netsway

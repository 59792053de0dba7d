// Epidemics, as random graphs of live edges: those along which infection would pass.
//
// Branches that cannot be predicted bound these kernels, so vectors do not help, and all are
// scalar.
#pragma once

#include <cmath>
#include <limits>

#include "graph/csr.hpp"
#include "runtime/job.hpp"

namespace netsway {

struct Contagion {
  Csr chances;            // of passing in one step; for linear thresholds, any weights
  double recovery;        // the chance per step; 1 is the independent cascade
  bool thresholds;        // the linear threshold model
  bool absolute = false;  // its thresholds are weights in [0, 1], and not shares of the in-weight
  double last_step = std::numeric_limits<double>::infinity();  // at which a node can be infected
};

// Runs cascades from the seeds. The result holds the sum of their sizes, the sum of the squares,
// and the infections later than `horizon` steps; then how often each node is reached; then the
// infections at each step.
Job cascades(Contagion model, std::vector<NodeId> seeds, std::size_t runs, std::size_t horizon,
             std::uint64_t seed);

// The first of those runs. For each node: 1 + the step of its infection, or 0; then its infector.
Job traced_cascade(Contagion model, std::vector<NodeId> seeds, std::uint64_t seed);

// For each node as the only seed: the sum of sizes, and the sum of their squares.
Job outbreaks(Contagion model, std::size_t runs, std::uint64_t seed);

// The same where steps are limited, by cascades from each of `starts` in turn.
Job limited_outbreaks(Contagion model, std::vector<NodeId> starts, std::size_t runs,
                      std::uint64_t seed);

// Over the runs, with the `blocked` nodes immune: the sum of the outbreaks' sizes, the sum of their
// squares, and for each node the infections that blocking it too would save. With no seeds, an
// outbreak starts at a random node.
Job blocking_gains(Contagion model, std::vector<NodeId> seeds, std::vector<NodeId> blocked,
                   std::size_t runs, std::uint64_t seed);

// Random sets of the nodes that would infect a random node, from set `first` on. The output is
// meant to be joined, not added: each set's nodes, and -1 after each set.
Job reverse_sets(Contagion model, std::size_t first, std::size_t count, std::uint64_t seed);

// The k nodes that greedily meet most of the sets, and a bound on what any k nodes could meet.
std::pair<std::vector<NodeId>, double> greedy_cover(NodeId n, const std::vector<std::int32_t>& sets,
                                                    std::size_t k);

}  // namespace netsway

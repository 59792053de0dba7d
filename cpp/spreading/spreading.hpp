// The kernels of Kuikka (2018).
//
// Let a be the chance that influence reaches a target t from the end u of a path prefix of l edges.
// Then a = 1 if u = t, and otherwise
//
//   a(prefix) = the union, over allowed next nodes v, of link_uv * node_v * ratio_l * a(prefix + v)
//
// where the union of independent chances z and p is z + p - z p. Written so, and not as
// 1 - (1 - z)(1 - p), it keeps the tiny deep terms that later levels amplify.
//
// The matrix is computed in slices. A slice is a target's column for walks, and a source's row for
// simple paths.
#pragma once

#include "graph/csr.hpp"
#include "runtime/job.hpp"

namespace netsway {

struct SpreadingModel {
  Csr links;
  std::vector<double> node_weights;
  // D_(l+1) / D_l, where D_l is the chance of lasting l steps. The longest path has an edge for
  // each.
  std::vector<double> ratios;
  bool walks;                 // false: simple paths
  std::vector<NodeId> order;  // all nodes, as they are to be laid out in memory
  bool single_precision;      // for walks; chances below kLeastSingle then count as 0
};

// Nodes in an order that makes walks fast: each four in a row share many neighbours.
std::vector<NodeId> overlap_order(const Csr& graph);

// The cells `across` of each of `slices`.
Job spreading_matrix(SpreadingModel model, std::vector<NodeId> slices, std::vector<NodeId> across);

// The sum of each of `slices`.
Job spreading_sums(SpreadingModel model, std::vector<NodeId> slices);

// The sum of all of `slices` at each node, each counted so many times.
Job spreading_totals(SpreadingModel model, std::vector<NodeId> slices, std::vector<double> counts);

// With d what a slice's sum loses when a node is removed, and `whole` the sum before: for each of
// `removed`, the sums of d, d^2 and d * whole over the slices other than its own.
Job spreading_losses(SpreadingModel model, std::vector<NodeId> slices, std::vector<double> whole,
                     std::vector<NodeId> removed);

// With y and z the rows of steps and of steps^2, five sums over the targets for each of `nodes`:
// y (1 - y) z (1 - z / 2), y z, y z emphasis, z^2 and z^2 emphasis. No emphasis counts as 0.
inline constexpr std::size_t kCensusCells = 5;
Job two_step_census(const Csr& steps, std::vector<double> emphasis, std::vector<NodeId> nodes);

// The symmetric ties between nodes that divisions are scored by.
struct Ties {
  std::size_t n;
  std::vector<double> matrix;
  std::vector<float> single = {};  // in place of `matrix`, for a large graph
};

// The ties of an n by n matrix of influence: its sum with its transpose.
Ties ties_of(std::size_t n, std::vector<double> matrix);

// A large graph's ties are made in three steps, in single precision: start from zeros, set the rows
// of the influences or of their transpose, and add the transpose.
Ties single_ties(std::size_t n);
void set_rows(Ties& ties, const std::vector<NodeId>& rows, std::span<const double> cells);
void add_transpose(Ties& ties);

// Climbs from each start to a split that no move improves. A side is written as bits, 32 nodes to a
// cell. `starts` holds some sides, and `random_starts` more are drawn: near those, if there are
// any. Each start gives its side, and then the sum of the ties that it cuts.
Job climb_divisions(std::shared_ptr<const Ties> ties, std::vector<std::uint32_t> starts,
                    std::size_t random_starts, std::uint64_t seed);

}  // namespace netsway

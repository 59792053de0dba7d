// What the eigenvalue and linear solvers need from the core.
#pragma once

#include "graph/csr.hpp"

namespace netsway {

// The matrix of weights times a vector, on the threads of the budget. One thread sums each row, so
// the bits do not depend on their number.
std::vector<double> multiply(const Csr& graph, std::span<const double> x);

// b + Mb + MMb + ..., where Mx is factor * multiply(graph, scale * x), until no term changes the
// sum. An empty `scale` is 1. The result is empty if `most_terms` are not enough.
std::vector<double> sum_of_powers(const Csr& graph, std::span<const double> scale, double factor,
                                  std::span<const double> b, std::size_t most_terms);

// The weight into each node, added in the order of the edges.
std::vector<double> column_sums(const Csr& graph);

// Each node's component, whatever the directions, numbered in the order of their first nodes.
std::vector<NodeId> components(const Csr& graph);

// The multiplications that Gaussian elimination of a symmetric graph's matrix takes in this order.
// The count stops once it passes `most`.
double elimination_work(const Csr& graph, const std::vector<NodeId>& order, double most);

}  // namespace netsway

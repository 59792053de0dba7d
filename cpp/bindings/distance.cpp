#include "distance/distance.hpp"

#include "bindings/common.hpp"

namespace netsway {

void register_distance(py::module_& m) {
  def_record(m, "Geodesics", &Geodesics::lengths, &Geodesics::counts, &Geodesics::ends,
             &Geodesics::worth);
  def_kernel(m, "breadth_first_order", &breadth_first_order, "graph"_a);
  def_kernel(m, "hop_sums", &hop_sums, "graph"_a, "targets"_a, "weights"_a, "powers"_a);
  def_kernel(m, "hop_counts", &hop_counts, "graph"_a, "targets"_a, "weights"_a, "bars"_a);
  def_kernel(m, "length_sums", &length_sums, "graph"_a, "powers"_a);
  def_kernel(m, "common_neighbour_terms", &common_neighbour_terms, "graph"_a, "pull"_a, "plain"_a);
  def_kernel(m, "contracted_distances", &contracted_distances, "graph"_a);
  def_kernel(m, "geodesic_credits", &geodesic_credits, "graph"_a, "rule"_a, "sources"_a, "mass"_a);
  def_kernel(m, "flow_losses", &flow_losses, "graph"_a, "undirected"_a);
}

}  // namespace netsway

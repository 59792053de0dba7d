#include "spreading/spreading.hpp"

#include <utility>

#include "bindings/common.hpp"
#include "spreading/wide.hpp"

namespace netsway {

// Finished ties, which Python holds and jobs share without a copy.
struct SharedTies {
  std::shared_ptr<const Ties> ties;
};

// Ties in single precision, while their rows come in.
struct TiesDraft {
  Ties ties;
};

namespace {

TiesDraft draft_ties(std::size_t n) { return {single_ties(n)}; }

SharedTies finish_ties(TiesDraft& draft) {
  add_transpose(draft.ties);
  return {std::make_shared<const Ties>(std::exchange(draft.ties, Ties{}))};
}

SharedTies shared_ties(std::size_t n, std::vector<double> matrix) {
  return {std::make_shared<const Ties>(ties_of(n, std::move(matrix)))};
}

Job climb(const SharedTies& shared, std::vector<std::uint32_t> starts, std::size_t random_starts,
          std::uint64_t seed) {
  return climb_divisions(shared.ties, std::move(starts), random_starts, seed);
}

}  // namespace

void register_spreading(py::module_& m) {
  using Model = SpreadingModel;
  def_record(m, "SpreadingModel", &Model::links, &Model::node_weights, &Model::ratios,
             &Model::walks, &Model::order, &Model::single_precision);
  m.attr("LEAST_SINGLE") = kLeastSingle;
  def_kernel(m, "two_step_census", &two_step_census, "steps"_a, "emphasis"_a, "nodes"_a);
  def_kernel(m, "overlap_order", &overlap_order, "graph"_a);
  def_kernel(m, "spreading_matrix", &spreading_matrix, "model"_a, "slices"_a, "across"_a);
  def_kernel(m, "spreading_sums", &spreading_sums, "model"_a, "slices"_a);
  def_kernel(m, "spreading_totals", &spreading_totals, "model"_a, "slices"_a, "counts"_a);
  def_kernel(m, "spreading_losses", &spreading_losses, "model"_a, "slices"_a, "whole"_a,
             "removed"_a);

  py::classh<SharedTies>(m, "Ties");
  def_kernel(m, "ties_of", &shared_ties, "n"_a, "matrix"_a);
  py::classh<TiesDraft>(m, "TiesDraft")
      .def("set_rows", [](TiesDraft& draft, const std::vector<NodeId>& rows,
                          std::span<const double> cells) { set_rows(draft.ties, rows, cells); });
  def_kernel(m, "draft_ties", &draft_ties, "n"_a);
  def_kernel(m, "finish_ties", &finish_ties, "draft"_a);
  def_kernel(m, "climb_divisions", &climb, "ties"_a, "starts"_a, "random_starts"_a, "seed"_a);
}

}  // namespace netsway

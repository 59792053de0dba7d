#include "spreading/spreading.hpp"

#include "bindings/common.hpp"
#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {

struct SharedTies {
  std::shared_ptr<const Ties> ties;
};

namespace {

// Adds the transpose and clears the diagonal, in tiles that fit the cache.
SharedTies ties_of(std::size_t n, std::vector<double> matrix) {
  require(n < 1u << 31 && matrix.size() == n * n, "the matrix must be square");
  require_within(matrix, 0.0, 1e290, "bad influence");
  for (std::size_t top = 0; top < n; top += 32) {
    check_stop();
    for (std::size_t j = top; j < n; ++j)
      for (std::size_t i = top; i < std::min(top + 32, j + 1); ++i)
        matrix[i * n + j] = matrix[j * n + i] = i == j ? 0 : matrix[i * n + j] + matrix[j * n + i];
  }
  return {std::make_shared<const Ties>(Ties{n, std::move(matrix)})};
}

Job climb(const SharedTies& shared, std::vector<std::uint32_t> starts, std::size_t random_starts,
          std::uint64_t seed) {
  return climb_divisions(shared.ties, std::move(starts), random_starts, seed);
}

}  // namespace

void register_spreading(py::module_& m) {
  using Model = SpreadingModel;
  def_record(m, "SpreadingModel", &Model::links, &Model::node_weights, &Model::ratios,
             &Model::walks, &Model::order);
  def_kernel(m, "overlap_order", &overlap_order, "graph"_a);
  def_kernel(m, "spreading_matrix", &spreading_matrix, "model"_a, "lines"_a, "across"_a);
  def_kernel(m, "spreading_sums", &spreading_sums, "model"_a, "lines"_a);
  def_kernel(m, "spreading_totals", &spreading_totals, "model"_a, "lines"_a, "counts"_a);
  def_kernel(m, "spreading_losses", &spreading_losses, "model"_a, "lines"_a, "whole"_a,
             "removed"_a);

  py::classh<SharedTies>(m, "Ties");
  def_kernel(m, "ties_of", &ties_of, "n"_a, "matrix"_a);
  def_kernel(m, "climb_divisions", &climb, "ties"_a, "starts"_a, "random_starts"_a, "seed"_a);
}

}  // namespace netsway

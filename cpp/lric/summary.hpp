// What is kept of an influence matrix that a kernel produces row by row.
#pragma once

#include <algorithm>

#include "graph/view.hpp"
#include "runtime/job.hpp"
#include "runtime/require.hpp"

namespace netsway {

enum class Keep { matrix, row_sums, column_sums };

struct Summary {
  Keep keep;
  std::vector<double> size;  // weighs the sums

  // The shape of a job whose units are so many rows each.
  Shape shape(std::size_t n, std::size_t rows_per_unit = 1) const {
    require(size.size() == n, "one size per node");
    const std::size_t cells = keep == Keep::matrix ? n * n : n;
    const std::size_t shared = keep == Keep::column_sums ? n : 0;
    return {tiles_of(n, rows_per_unit), cells, shared};
  }
};

// Takes the cells of a block's rows, and outputs what the summary keeps of them.
class RowWriter {
 public:
  RowWriter(const Summary& summary, Block& block, std::size_t rows_per_unit = 1)
      : summary_(summary), n_(summary.size.size()), first_(block.first * rows_per_unit) {
    const std::size_t rows = std::min(n_, block.last * rows_per_unit) - first_;
    if (summary.keep == Keep::matrix) {
      out_ = block.output(first_ * n_, rows * n_);
    } else if (summary.keep == Keep::row_sums) {
      out_ = block.output(first_, rows);
    } else {
      out_ = block.output(0, n_);
    }
  }

  // The diagonal stays 0.
  void write(std::size_t i, NodeId j, double influence) {
    if (i == j) return;
    if (summary_.keep == Keep::matrix) out_[(i - first_) * n_ + j] = influence;
    if (summary_.keep == Keep::row_sums) out_[i - first_] += influence * summary_.size[j];
    if (summary_.keep == Keep::column_sums) out_[j] += influence * summary_.size[i];
  }

  // For row sums, in place of the cells.
  void write_sum(std::size_t i, double sum) { out_[i - first_] = sum; }

 private:
  const Summary& summary_;
  std::size_t n_;
  std::size_t first_;  // the block's first row
  std::span<double> out_;
};

}  // namespace netsway

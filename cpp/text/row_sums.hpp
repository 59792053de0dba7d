// Adds up the rows of a long table as they pass, so that memory follows the sums and not the file.
//
// Rows that agree in all key columns, such as exporter and importer, become one. The other columns
// are only watched: the reader must later say which years or goods were added together. For that a
// few rows stay apart as witnesses, one for each value that meets another in some sum. So the rows
// that come out tell the same story as those that went in, and need no rules of their own.
#pragma once

#include <span>
#include <vector>

#include "text/interner.hpp"

namespace netsway {

class RowSums {
 public:
  // Of `width` columns of codes, the first `keys` are the keys.
  RowSums(std::size_t keys, std::size_t width);

  // `codes` holds one column after the other. An amount that is NaN is a blank: blanks are counted
  // apart from numbers. Negative amounts are never added, since they are refused or dropped later.
  void add(std::span<const NodeId> codes, std::span<const double> amounts);

  // The rows so far, in order of first appearance. Each sum is taken in the order of the file.
  std::vector<NodeId> codes;  // one row after the other
  std::vector<double> amounts;
  std::vector<std::int64_t> counts;  // of the rows that each stands for

 private:
  // A row's code in column k is row[k * stride].
  Key key_of(const NodeId* row, std::size_t stride, bool blank) const;
  void add_row(const NodeId* row, std::size_t stride, Key key, double amount);
  bool is_witness(const NodeId* row, std::size_t stride, std::size_t sum);

  std::size_t keys_;
  std::size_t width_;
  Interner groups_;
  std::vector<std::size_t> rows_;       // of each group
  std::vector<std::vector<char>> met_;  // by watched column and code: whether it has a witness
};

// The nodes, of `n`, that the edges mention, in order of first mention.
std::vector<NodeId> mentioned_nodes(NodeId n, std::span<const NodeId> tails,
                                    std::span<const NodeId> heads);

}  // namespace netsway

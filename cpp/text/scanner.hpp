// The fast reader of long tables. A file passes through in pieces, and each piece comes back as
// columns: labels as codes into dictionaries that grow, and amounts as numbers.
//
// It judges nothing. What a column means, and what to make of a cell that is no plain number, is
// for the Python side to say.
#pragma once

#include <string_view>
#include <vector>

#include "text/interner.hpp"
#include "text/lines.hpp"

namespace netsway {

enum class Use {
  skip,
  node,    // coded; the columns of the two ends share one dictionary
  label,   // coded
  amount,  // a number; any other text is coded, and its amount is NaN
};

struct ScannedColumn {
  std::vector<NodeId> codes;  // of every row, or for amounts of each row that is NaN
  std::vector<double> amounts;
};

struct Scanned {
  std::vector<ScannedColumn> columns;
  std::vector<std::uint32_t> row_offsets;     // where each row begins in the piece
  std::vector<std::uint32_t> remark_offsets;  // and each remark
  // Short of the piece's end if the line there has too many cells or a quote that does not close.
  std::size_t end = 0;
  // The rows that were passed over as rejected, and the sum of their amounts.
  std::size_t passed_rows = 0;
  double passed_amount = 0;
};

class Scanner {
 public:
  Scanner(Dialect dialect, std::vector<Use> uses);

  // `piece` begins at the start of a line, and ends at the end of one.
  Scanned scan(std::string_view piece, NumberStyle style);

  const Dictionary& dictionary(std::size_t column) const;

  // From now on, rows that have one of these codes in the column may be passed over. Their other
  // cells are then not even looked up, but for those in the columns that were named here.
  void reject(std::size_t column, std::span<const NodeId> codes);

 private:
  // Each thread has dictionaries of its own. The first thread's are the ones that callers see.
  struct Part {
    std::vector<Dictionary> dictionaries;
    std::vector<std::vector<NodeId>> to_first;  // its codes in terms of the first thread's
  };

  class Stretch;

  Part fresh_part() const;
  bool is_rejected(const Part& part, std::size_t column, NodeId code) const;
  void append(Scanned& all, Part& part, const Scanned& next);

  const Dialect dialect_;
  const std::vector<Use> uses_;
  std::vector<std::size_t> homes_;  // for each column, the column whose dictionary it uses
  std::vector<Part> parts_;
  std::vector<std::size_t> sieves_;          // the columns that rows are rejected by
  std::vector<std::vector<char>> rejected_;  // by column and code
};

}  // namespace netsway

// The fast reader of plain edge lists. It judges nothing: it stops at the first line that is not
// plain, and the general reader in Python takes over.
#pragma once

#include <string_view>
#include <vector>

#include "graph/view.hpp"
#include "text/cell.hpp"

namespace netsway {

struct Layout {
  char delimiter;  // a space stands for any run of spaces and tabs
  std::size_t columns, source, target;
  std::size_t weight;  // `columns` or more: none
};

struct ScannedEdges {
  std::size_t end = 0;  // the offset of the first line not read
  std::vector<NodeId> tails, heads;
  std::vector<double> weights;
  std::vector<std::int64_t> integers;  // the labels, if all are plain integers
  std::vector<Cell> names;             // the labels otherwise
};

ScannedEdges scan_edges(std::string_view text, const Layout& layout);

}  // namespace netsway

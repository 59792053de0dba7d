#include "bindings/common.hpp"

#include "text/interner.hpp"
#include "text/scanner.hpp"

namespace netsway {
namespace {

using Scanned =
    std::tuple<std::size_t, std::vector<NodeId>, std::vector<NodeId>, std::vector<double>,
               std::vector<std::int64_t>, py::typing::List<py::str>>;

Scanned scan(const py::bytes& data, std::size_t start, char delimiter, std::size_t columns,
             std::size_t source, std::size_t target, std::size_t weight) {
  const std::string_view text = std::string_view(data).substr(start);
  ScannedEdges edges =
      interruptibly([&] { return scan_edges(text, {delimiter, columns, source, target, weight}); });
  py::typing::List<py::str> names(edges.names.size());
  for (std::size_t i = 0; i < edges.names.size(); ++i) {
    if (i + 16 < edges.names.size()) prefetch(edges.names[i + 16].text.data());
    names[i] = py::str(edges.names[i].text);
  }
  return {start + edges.end,        std::move(edges.tails),    std::move(edges.heads),
          std::move(edges.weights), std::move(edges.integers), names};
}

std::pair<std::vector<NodeId>, std::vector<std::int64_t>> intern_integers(
    const std::vector<std::int64_t>& labels) {
  Interner<std::int64_t> intern;
  std::vector<NodeId> ids = intern.number(labels);
  return {std::move(ids), std::move(intern.labels)};
}

}  // namespace

void register_text(py::module_& m) {
  m.def("scan_edges", &scan, "data"_a, "start"_a, "delimiter"_a, "columns"_a, "source"_a,
        "target"_a, "weight"_a);
  def_kernel(m, "intern_integers", &intern_integers, "labels"_a);
}

}  // namespace netsway

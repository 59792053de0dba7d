#include "bindings/common.hpp"
#include "graph/algebra.hpp"
#include "graph/build.hpp"
#include "graph/peeling.hpp"
#include "graph/probes.hpp"
#include "graph/shells.hpp"
#include "graph/triangles.hpp"

namespace netsway {
namespace {

// A read-only view that keeps the graph alive. Indices appear as the signed types NumPy prefers.
template <class As, class T>
py::array_t<As> view(const Csr& graph, const T* data, std::size_t size) {
  static_assert(sizeof(As) == sizeof(T));
  const py::capsule owner(new Csr(graph), [](void* p) { delete static_cast<Csr*>(p); });
  py::array_t<As> array(size, reinterpret_cast<const As*>(data), owner);
  py::detail::array_proxy(array.ptr())->flags &= ~py::detail::npy_api::NPY_ARRAY_WRITEABLE_;
  return array;
}

auto offsets_of(const Csr& g) { return view<std::int64_t>(g, g.offsets, g.n + 1); }
auto heads_of(const Csr& g) { return view<std::int32_t>(g, g.heads, g.edge_count()); }
auto weights_of(const Csr& g) { return view<double>(g, g.weights, g.edge_count()); }

}  // namespace

void register_graph(py::module_& m) {
  py::classh<Csr>(m, "Csr")
      .def(py::init<std::vector<EdgeId>, std::vector<NodeId>, std::vector<double>>(), "offsets"_a,
           "heads"_a, "weights"_a)
      .def_property_readonly("n", [](const Csr& g) { return g.n; })
      .def_property_readonly("m", &Csr::edge_count)
      .def_property_readonly("offsets", &offsets_of)
      .def_property_readonly("heads", &heads_of)
      .def_property_readonly("weights", &weights_of)
      .def(
          "weight", [](const Csr& g, NodeId u, NodeId v) { return u < g.n ? g.weight(u, v) : 0; },
          "tail"_a, "head"_a)
      .def("reversed", [](const Csr& g) { return interruptibly([&] { return g.reversed(); }); })
      .def("symmetric", [](const Csr& g) { return interruptibly([&] { return g.symmetric(); }); })
      .def("uniform", &Csr::uniform)
      .def("with_weights", &Csr::with_weights, "weights"_a)
      .def("without_zeros", &Csr::without_zeros)
      .def("__reduce__", [](const Csr& g) {
        return py::tuple(py::make_tuple(py::type::of<Csr>(),
                                        py::make_tuple(offsets_of(g), heads_of(g), weights_of(g))));
      });

  py::native_enum<Combine>(m, "Combine", "enum.Enum")
      .value("sum", Combine::sum)
      .value("min", Combine::min)
      .value("max", Combine::max)
      .finalize();
  def_kernel(m, "from_edges", &from_edges, "n"_a, "tails"_a, "heads"_a, "weights"_a, "parallel"_a);
  def_kernel(m, "symmetrized", &symmetrized, "graph"_a, "opposite"_a);
  def_kernel(m, "estimate_path_counts", &estimate_path_counts, "graph"_a, "length"_a);
  def_kernel(m, "subgraph", &subgraph, "graph"_a, "nodes"_a);
  def_kernel(m, "components", &components, "graph"_a);
  def_kernel(m, "elimination_work", &elimination_work, "graph"_a, "order"_a, "most"_a);
  // Solvers call it hundreds of times, on graphs too small to start a thread for.
  m.def("multiply", &multiply, "graph"_a, "x"_a);
  def_kernel(m, "sum_of_powers", &sum_of_powers, "graph"_a, "scale"_a, "factor"_a, "b"_a,
             "most_terms"_a);
  m.def("column_sums", &column_sums, "graph"_a);
  def_kernel(m, "triangle_sums", &triangle_sums, "graph"_a, "values"_a);
  def_kernel(m, "without_detoured_edges", &without_detoured_edges, "lengths"_a, "margin"_a);
  def_kernel(m, "mutual_products", &mutual_products, "graph"_a);
  def_kernel(m, "first_twins", &first_twins, "graph"_a);
  def_kernel(m, "probe_searches", &probe_searches, "graph"_a);
  def_kernel(m, "core_numbers", &core_numbers, "graph"_a);
  def_kernel(m, "important_neighbours", &important_neighbours, "graph"_a, "shells"_a);
  def_kernel(m, "mixed_degrees", &mixed_degrees, "graph"_a, "exhausted"_a);
  def_kernel(m, "elect", &elect, "graph"_a, "count"_a);
  def_kernel(m, "h_indices", &h_indices, "graph"_a);
}

}  // namespace netsway

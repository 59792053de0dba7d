#include "bindings/common.hpp"

#include "runtime/require.hpp"
#include "text/grouping.hpp"
#include "text/row_sums.hpp"
#include "text/scanner.hpp"

namespace netsway {
namespace {

using Offsets = std::vector<std::uint32_t>;
using Columns = py::typing::List<py::typing::Tuple<std::vector<NodeId>, std::vector<double>>>;

Scanner make_scanner(char delimiter, char stray, bool tags, const std::vector<int>& numbers) {
  require_within(numbers, 0, static_cast<int>(Use::amount), "no such use");
  std::vector<Use> uses;
  for (int number : numbers) uses.push_back(static_cast<Use>(number));
  return {{delimiter, stray, tags}, std::move(uses)};
}

using Passed = std::pair<std::size_t, double>;  // the rejected rows, and the sum of their amounts

// The fields of Scanned, in order.
std::tuple<Columns, Offsets, Offsets, std::size_t, Passed> scan(Scanner& scanner,
                                                                const py::bytes& piece,
                                                                char decimal, char thousands) {
  const std::string_view text(piece);
  Scanned scanned = interruptibly([&] { return scanner.scan(text, {decimal, thousands}); });
  Columns columns;
  for (auto& [codes, amounts] : scanned.columns)
    columns.append(py::make_tuple(std::move(codes), std::move(amounts)));
  return {columns,
          std::move(scanned.row_offsets),
          std::move(scanned.remark_offsets),
          scanned.end,
          {scanned.passed_rows, scanned.passed_amount}};
}

// The texts of a column's codes from `first` on.
py::typing::List<py::str> texts(const Scanner& scanner, std::size_t column, std::size_t first) {
  const Dictionary& dictionary = scanner.dictionary(column);
  require(first <= dictionary.size(), "no such code");
  py::typing::List<py::str> all(dictionary.size() - first);
  for (std::size_t code = first; code < dictionary.size(); ++code)
    all[code - first] = py::str(dictionary[code]);
  return all;
}

// The texts of a column's codes as integers. It is empty unless every text is a plain integer.
std::vector<std::int64_t> integers(const Scanner& scanner, std::size_t column) {
  const Dictionary& dictionary = scanner.dictionary(column);
  std::vector<std::int64_t> values(dictionary.size());
  for (std::size_t code = 0; code < values.size(); ++code)
    if (!parse_integer(Cell::of(dictionary[code]), values[code])) return {};
  return values;
}

void add_rows(RowSums& sums, std::span<const NodeId> codes, std::span<const double> amounts) {
  interruptibly([&] {
    sums.add(codes, amounts);
    return true;  // interruptibly needs a result
  });
}

// Each label's code, and the label of each code.
std::pair<std::vector<NodeId>, std::vector<std::int64_t>> intern_integers(
    std::span<const std::int64_t> labels) {
  Interner intern;
  std::vector<NodeId> codes(labels.size());
  std::vector<std::int64_t> distinct;
  Steps steps;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    steps.add();
    if (i + kLookAhead < labels.size()) intern.expect(Key::of(labels[i + kLookAhead]));
    const std::int64_t label = labels[i];
    const auto is_same_label = [](NodeId) { return true; };  // the key holds the whole integer
    codes[i] = intern(Key::of(label), is_same_label);
    if (codes[i] == distinct.size()) distinct.push_back(label);
  }
  return {std::move(codes), std::move(distinct)};
}

}  // namespace

void register_text(py::module_& m) {
  py::native_enum<Use>(m, "Use", "enum.Enum")
      .value("skip", Use::skip)
      .value("node", Use::node)
      .value("label", Use::label)
      .value("amount", Use::amount)
      .finalize();
  py::classh<Scanner>(m, "Scanner")
      .def(py::init(&make_scanner), "delimiter"_a, "stray"_a, "tags"_a, "uses"_a)
      .def("scan", &scan, "piece"_a, "decimal"_a, "thousands"_a)
      .def("reject", &Scanner::reject, "column"_a, "codes"_a)
      .def("texts", &texts, "column"_a, "first"_a)
      .def("integers", &integers, "column"_a);
  py::classh<RowSums>(m, "RowSums")
      .def(py::init<std::size_t, std::size_t>(), "keys"_a, "width"_a)
      .def("add", &add_rows, "codes"_a, "amounts"_a)
      .def("rows",
           [](const RowSums& sums) { return std::tuple(sums.codes, sums.amounts, sums.counts); });
  def_kernel(m, "intern_integers", &intern_integers, "labels"_a);
  def_kernel(m, "order_by_key", &order_by_key, "keys"_a, "count"_a);
  def_kernel(m, "gathered_codes", &gathered<NodeId>, "values"_a, "order"_a);
  def_kernel(m, "gathered_amounts", &gathered<double>, "values"_a, "order"_a);
  def_kernel(m, "first_of_pair", &first_of_pair, "starts"_a, "tails"_a, "heads"_a);
  def_kernel(m, "mentioned_nodes", &mentioned_nodes, "n"_a, "tails"_a, "heads"_a);
}

}  // namespace netsway

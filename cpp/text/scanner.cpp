#include "text/scanner.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "runtime/require.hpp"
#include "runtime/scheduler.hpp"
#include "runtime/stop.hpp"
#include "text/interner.hpp"

namespace netsway {
namespace {

constexpr std::size_t kBatch = 64;  // labels whose slots are fetched ahead

bool blank(char c) { return c == ' ' || c == '\t'; }

// As Python prints one: no plus sign, no leading zero, no -0.
inline bool parse(std::string_view cell, std::int64_t& value) {
  const std::string_view digits = cell.substr(cell[0] == '-');
  if (digits.empty() || digits.size() > 18 || (digits[0] == '0' && cell.size() > 1)) return false;
  std::int64_t sum = 0;
  for (char c : digits) {
    if (c < '0' || c > '9') return false;
    sum = 10 * sum + (c - '0');
  }
  value = cell[0] == '-' ? -sum : sum;
  return true;
}

bool parse(std::string_view cell, std::string_view& value) {
  value = cell;
  return true;
}

bool parse(std::string_view cell, double& value) {
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  return error == std::errc{} && end == cell.data() + cell.size();
}

class Lines {
 public:
  Lines(std::string_view text, const Layout& layout)
      : at(text.data()), end_(at + text.size()), layout_(layout) {
    for (char c : {'\n', '\r', '"', layout.delimiter, layout.delimiter == ' ' ? '\t' : '\n'})
      stops_[static_cast<unsigned char>(c)] = true;
  }

  // Reads the next line that is not empty. False, with `at` at its start, if it is not plain.
  bool next() {
    while (at != end_ && (*at == '\n' || *at == '\r')) ++at;
    if (at == end_ || *at == '#' || *at == '%') return false;
    const char* p = at;
    for (std::size_t column = 0; column < layout_.columns; ++column) {
      if (column > 0 && layout_.delimiter != ' ' && (p == end_ || *p++ != layout_.delimiter))
        return false;
      std::string_view cell;
      if (!read_cell(p, cell) || (cell.empty() && layout_.delimiter == ' ')) return false;
      if (column == layout_.source) source = cell;
      if (column == layout_.target) target = cell;
      if (column == layout_.weight && !parse(cell, weight)) return false;
    }
    if ((p != end_ && *p != '\n' && *p != '\r') || source.empty() || target.empty()) return false;
    at = p;
    return true;
  }

  const char* at;
  std::string_view source, target;
  double weight = 1;

 private:
  void skip_padding(const char*& p) const {
    while (p != end_ && blank(*p) && (*p != layout_.delimiter || *p == ' ')) ++p;
  }

  bool read_cell(const char*& p, std::string_view& cell) const {
    skip_padding(p);
    const bool quoted = p != end_ && *p == '"';
    const char* first = p += quoted;
    if (quoted)
      while (p != end_ && *p != '"' && *p != '\n' && *p != '\r') ++p;
    else
      while (p != end_ && !stops_[static_cast<unsigned char>(*p)]) ++p;
    cell = {first, static_cast<std::size_t>(p - first)};
    if (quoted && (p == end_ || *p++ != '"')) return false;
    if (p != end_ && *p == '"') return false;
    while (!cell.empty() && blank(cell.back())) cell.remove_suffix(1);
    skip_padding(p);
    return true;
  }

  const char* end_;
  const Layout& layout_;
  std::array<bool, 256> stops_{};
};

template <class Label>
struct Stretch {
  std::string_view text;
  std::size_t read = 0;  // bytes
  bool fits = true;      // whether every label is a Label
  Interner<Label> intern;
  std::vector<NodeId> tails, heads;
  std::vector<double> weights;

  // Has room for the lines in `room`.
  void scan(const Layout& layout, std::string_view room) {
    const bool weighted = layout.weight < layout.columns;
    const std::size_t most =
        room.size() / (2 * layout.columns) + 1;  // untouched pages cost nothing
    reserve_large(tails, most);
    reserve_large(heads, most);
    reserve_large(weights, weighted ? most : 0);
    Lines lines(text, layout);
    std::array<Label, kBatch> batch;
    for (std::size_t count = kBatch; count == kBatch;) {
      check_stop();
      for (count = 0; count < kBatch && lines.next(); count += 2) {
        if (!parse(lines.source, batch[count]) || !parse(lines.target, batch[count + 1]))
          return void(fits = false);
        intern.expect(batch[count]);
        intern.expect(batch[count + 1]);
        if (weighted) weights.push_back(lines.weight);
      }
      for (std::size_t k = 0; k < count; ++k) (k % 2 ? heads : tails).push_back(intern(batch[k]));
    }
    read = lines.at - text.data();
  }

  void append(const Stretch& next) {
    const auto& labels = next.intern.labels;
    std::vector<NodeId> ids(labels.size());
    for (std::size_t i = 0; i < ids.size(); ++i) {
      if (i + 16 < ids.size()) intern.expect(labels[i + 16]);
      ids[i] = intern(labels[i]);
    }
    for (auto [to, from] : {std::pair{&tails, &next.tails}, std::pair{&heads, &next.heads}}) {
      check_stop();
      to->resize(to->size() + from->size());
      std::ranges::transform(*from, to->end() - from->size(), [&](NodeId v) { return ids[v]; });
    }
    weights.insert(weights.end(), next.weights.begin(), next.weights.end());
  }
};

// Threads scan a stretch of whole lines each. False if some label is not a Label.
template <class Label>
bool scan(std::string_view text, const Layout& layout, ScannedEdges& edges,
          std::vector<Label>& labels) {
  std::vector<Stretch<Label>> stretches(parts_for(text.size()));
  for (std::size_t part = 0, first = 0; part < stretches.size(); ++part) {
    const std::size_t aim = std::max(first, text.size() * (part + 1) / stretches.size());
    first += (stretches[part].text = text.substr(first, text.find('\n', aim) - first)).size();
  }
  for_parts(stretches.size(), [&](std::size_t part) {
    stretches[part].scan(layout, part ? stretches[part].text : text);
  });
  Stretch<Label>& all = stretches[0];
  for (const Stretch<Label>& stretch : stretches) {
    if (!stretch.fits) return false;
    if (&stretch != &all) all.append(stretch);
    edges.end = stretch.text.data() + stretch.read - text.data();
    if (stretch.read < stretch.text.size()) break;
  }
  edges.tails = std::move(all.tails);
  edges.heads = std::move(all.heads);
  edges.weights = std::move(all.weights);
  labels = std::move(all.intern.labels);
  return true;
}

}  // namespace

ScannedEdges scan_edges(std::string_view text, const Layout& layout) {
  require(
      layout.source < layout.columns && layout.target < layout.columns && layout.columns < 1 << 20,
      "no such column");
  ScannedEdges edges;
  if (!scan(text, layout, edges, edges.integers)) scan(text, layout, edges, edges.names);
  return edges;
}

}  // namespace netsway

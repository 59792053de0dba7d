#include "text/scanner.hpp"

#include <algorithm>
#include <array>

#include "runtime/require.hpp"
#include "runtime/scheduler.hpp"
#include "runtime/stop.hpp"
#include "text/interner.hpp"

namespace netsway {
namespace {

constexpr std::size_t kBatch = 64;  // labels whose slots are fetched ahead

bool blank(char c) { return c == ' ' || c == '\t'; }

bool parse(const Cell& cell, Cell& label) {
  label = cell;
  return true;
}

class Lines {
 public:
  Lines(std::string_view text, const Layout& layout)
      : at(text.data()), end_(at + text.size()), layout_(layout) {
    for (char c : {'\n', '\r', layout.delimiter, layout.delimiter == ' ' ? '\t' : '\n'})
      ends_cell_[static_cast<unsigned char>(c)] = true;
  }

  // Reads the next line that is not empty. False, with `at` at its start, if it is not plain.
  bool next() {
    const char* p = at;
    while (p != end_ && (*p == '\n' || *p == '\r')) ++p;
    at = p;
    if (p == end_ || *p == '#' || *p == '%') return false;
    const bool spaced = layout_.delimiter == ' ';
    for (std::size_t column = 0; column < layout_.columns; ++column) {
      if (column > 0 && !spaced && (p == end_ || *p++ != layout_.delimiter)) return false;
      Cell cell;
      if (!read_bare_cell(p, cell) && !read_any_cell(p, cell)) return false;
      if (spaced && (skip_padding(p), cell.text.empty())) return false;
      if (column == layout_.source) source = cell;
      if (column == layout_.target) target = cell;
      if (column == layout_.weight && !parse(cell, weight)) return false;
    }
    if (p != end_ && *p != '\n' && *p != '\r') return false;
    if (source.text.empty() || target.text.empty()) return false;
    at = p;
    return true;
  }

  const char* at;
  Cell source{}, target{};
  double weight = 1;

 private:
  bool ends_cell(char c) const { return ends_cell_[static_cast<unsigned char>(c)]; }

  void skip_padding(const char*& p) const {
    while (p != end_ && blank(*p) && (*p != layout_.delimiter || *p == ' ')) ++p;
  }

  // One with no space and no quote, whose end is looked for eight bytes at a time.
  bool read_bare_cell(const char*& p, Cell& cell) const {
    for (const char* q = p; end_ - q >= 8; q += 8) {
      const std::uint64_t word = first_bytes(q), marks = word ^ kEachByte * layout_.delimiter;
      if (const std::uint64_t stops = bytes_below(word, '"' + 1) | bytes_below(marks, 1)) {
        q += std::countr_zero(stops) / 8;
        if (q == p || !ends_cell(*q)) return false;
        cell = {{p, q}, first_bytes(p)};
        p = q;
        return true;
      }
    }
    return false;
  }

  bool read_any_cell(const char*& p, Cell& cell) const {
    skip_padding(p);
    const bool quoted = p != end_ && *p == '"';
    const char* first = p += quoted;
    while (p != end_ && *p != '"' && (quoted ? *p != '\n' && *p != '\r' : !ends_cell(*p))) ++p;
    std::string_view text(first, p);
    if (quoted && (p == end_ || *p++ != '"')) return false;
    if (p != end_ && *p == '"') return false;
    while (!text.empty() && blank(text.back())) text.remove_suffix(1);
    cell = {text, first_bytes(first, std::min<std::size_t>(text.size(), 8))};
    skip_padding(p);
    return true;
  }

  const char* end_;
  const Layout layout_;
  std::array<bool, 256> ends_cell_{};
};

template <class Label>
struct Stretch {
  std::string_view text;
  std::size_t read = 0;  // bytes
  bool fits = true;      // whether every label is a Label
  Interner<Label> intern;
  std::vector<NodeId> tails, heads;
  std::vector<double> weights;

  // Reserves enough for the lines in `room`; pages that stay untouched cost nothing.
  void scan(const Layout& layout, std::string_view room) {
    const bool weighted = layout.weight < layout.columns;
    const std::size_t most = room.size() / (2 * layout.columns) + 1;
    reserve_large(tails, most);
    reserve_large(heads, most);
    reserve_large(weights, weighted ? most : 0);
    Lines lines(text, layout);
    std::array<Label, kBatch> labels;
    std::array<Key, kBatch> keys;
    for (std::size_t count = kBatch; count == kBatch;) {
      check_stop();
      for (count = 0; count < kBatch && lines.next(); count += 2) {
        if (!parse(lines.source, labels[count]) || !parse(lines.target, labels[count + 1]))
          return void(fits = false);
        intern.expect(keys[count] = Key::of(labels[count]));
        intern.expect(keys[count + 1] = Key::of(labels[count + 1]));
        if (weighted) weights.push_back(lines.weight);
      }
      for (std::size_t k = 0; k < count; k += 2) {
        tails.push_back(intern(labels[k], keys[k]));
        heads.push_back(intern(labels[k + 1], keys[k + 1]));
      }
    }
    read = lines.at - text.data();
  }

  void append(const Stretch& next) {
    const std::vector<NodeId> ids = intern.number(next.intern.labels);
    const auto renumber = [&](std::vector<NodeId>& to, const std::vector<NodeId>& from) {
      to.resize(to.size() + from.size());
      std::ranges::transform(from, to.end() - from.size(), [&](NodeId v) { return ids[v]; });
    };
    for_parts(3, [&](std::size_t part) {
      if (part == 0) renumber(tails, next.tails);
      if (part == 1) renumber(heads, next.heads);
      if (part == 2) weights.insert(weights.end(), next.weights.begin(), next.weights.end());
    });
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

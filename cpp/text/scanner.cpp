// Threads scan a stretch of the piece each. A stretch starts after a line end, on the bet that this
// is not inside a quoted cell. The bet is checked: the stretch before must end just there. If it
// does not, the rest of the piece is scanned again from where that one really ended.
//
// The time of reading goes to fresh memory, to a cache miss for each text label, and afterwards to
// sorting the edges into rows (graph/from_edges.cpp).
#include "text/scanner.hpp"

#include <limits>

#include "runtime/require.hpp"
#include "runtime/scheduler.hpp"
#include "text/plain_line.hpp"

namespace netsway {
namespace {

constexpr std::size_t kBatch = 64;  // rows that are split before any of their cells is looked up
constexpr std::size_t kMostColumns = 1 << 16;
constexpr std::size_t kCachedTexts = 1 << 12;  // a larger dictionary is worth prefetching from
constexpr double kSpareRoom = 1.1;             // beyond the rows that the first batch suggests

template <class T>
void extend(std::vector<T>& values, const std::vector<T>& more) {
  values.insert(values.end(), more.begin(), more.end());
}

}  // namespace

Scanner::Scanner(Dialect dialect, std::vector<Use> uses)
    : dialect_(dialect), uses_(std::move(uses)), homes_(uses_.size()), rejected_(uses_.size()) {
  require(!uses_.empty() && uses_.size() < kMostColumns, "no such number of columns");
  const std::size_t first_node_column = std::ranges::find(uses_, Use::node) - uses_.begin();
  for (std::size_t k = 0; k < uses_.size(); ++k)
    homes_[k] = uses_[k] == Use::node ? first_node_column : k;
  parts_.push_back(fresh_part());
}

const Dictionary& Scanner::dictionary(std::size_t column) const {
  require(column < uses_.size(), "no such column");
  return parts_[0].dictionaries[homes_[column]];
}

Scanner::Part Scanner::fresh_part() const {
  Part part{{}, std::vector<std::vector<NodeId>>(uses_.size())};
  for (Use use : uses_) part.dictionaries.emplace_back(use == Use::node);
  return part;
}

void Scanner::reject(std::size_t column, std::span<const NodeId> codes) {
  require(column < uses_.size() && uses_[column] == Use::label, "not a column of labels");
  if (std::ranges::find(sieves_, column) == sieves_.end()) sieves_.push_back(column);
  rejected_[column].resize(dictionary(column).size());
  for (NodeId code : codes) {
    require(code < rejected_[column].size(), "no such code");
    rejected_[column][code] = true;
  }
}

bool Scanner::is_rejected(const Part& part, std::size_t column, NodeId code) const {
  if (&part != &parts_[0])
    code = code < part.to_first[column].size() ? part.to_first[column][code] : kNoNode;
  return code < rejected_[column].size() && rejected_[column][code];
}

// One thread's work on one piece. Rows are split a batch at a time, and then looked up a column at
// a time: the cells of one column take the same branches, and their cache misses can overlap.
class Scanner::Stretch {
 public:
  Stretch(const Scanner& scanner, Part& part, std::string_view piece, NumberStyle style)
      : scanner_(scanner), part_(part), piece_(piece), style_(style), width_(scanner.uses_.size()) {
    for (std::size_t k = 0; k < width_; ++k) {
      if (scanner_.uses_[k] == Use::node) node_columns_.push_back(k);
      if (scanner_.uses_[k] == Use::label && !std::ranges::count(scanner_.sieves_, k))
        label_columns_.push_back(k);
      if (scanner_.uses_[k] == Use::amount) amount_columns_.push_back(k);
    }
    keys_.resize(kBatch * std::max<std::size_t>(node_columns_.size(), 1));
  }

  // The rows that begin in [first, last). The last of them may end later.
  Scanned scan(std::size_t first, std::size_t last) {
    out_ = {std::vector<ScannedColumn>(width_), {}, {}, first};
    Lines lines(piece_.substr(first), scanner_.dialect_);
    Steps steps;
    bool more = true;
    for (std::size_t batch = 0; more; ++batch) {
      steps.add(kBatch);
      rows_.clear();
      while (more && rows_.size() < kBatch) more = split_line(lines, last);
      sift();
      for (const Row& row : rows_) out_.row_offsets.push_back(row.line - piece_.data());
      look_up(node_columns_);
      for (const std::size_t& k : label_columns_) look_up({&k, 1});
      for (std::size_t k : amount_columns_) read_amounts(k);
      lines.forget_cells();
      if (batch == 0 && more)
        reserve(kSpareRoom * (piece_.size() - first) / (out_.end - first + 1));
    }
    return std::move(out_);
  }

 private:
  // A plain line has the ends of its cells. Any other has the cells themselves.
  struct Row {
    const char* line;
    const std::uint32_t* ends;
    const std::string_view* cells;
  };

  // Adds the next line to the batch, if it is a row. False at the stretch's end, or at a line that
  // cannot be read.
  bool split_line(Lines& lines, std::size_t last) {
    lines.skip_line_ends();
    const char* line = lines.position();
    out_.end = line - piece_.data();
    if (out_.end >= last) return false;
    if (lines.skip_remark()) {
      out_.remark_offsets.push_back(out_.end);
      return true;
    }

    std::uint32_t* ends = &cell_ends_[rows_.size() * width_];
    const char* piece_end = piece_.data() + piece_.size();
    const bool is_plain =
        split_plain_line(line, piece_end, scanner_.dialect_.delimiter, width_, ends);
    if (is_plain && is_ordinary(line, ends)) {
      rows_.push_back({line, ends, nullptr});
      lines.skip(ends[width_ - 1]);
      return true;
    }
    std::string_view* cells = &odd_cells_[rows_.size() * width_];
    std::fill_n(cells, width_, std::string_view());
    bool has_text = false;
    bool has_surplus = false;  // text beyond the last column
    const bool closed = lines.split([&](std::size_t k, std::string_view text) {
      const bool is_filled = !trimmed(text).empty();
      if (k < width_) {
        cells[k] = text;
        has_text |= is_filled;
      } else {
        has_surplus |= is_filled;
      }
    });
    if (!closed || has_surplus) return false;
    if (has_text) rows_.push_back({line, nullptr, cells});
    return true;
  }

  // Whether it is surely no empty row, and has no stray mark or remark at its end.
  bool is_ordinary(const char* line, const std::uint32_t* ends) const {
    const Row row{line, ends, nullptr};
    if (scanner_.dialect_.stray) return false;
    if (scanner_.dialect_.delimiter == ' ')
      for (std::size_t k = 2; k < width_; ++k)
        if (line[ends[k - 1] + 1] == '#') return false;
    return !cell_at(row, 0).text.empty() || !cell_at(row, width_ - 1).text.empty();
  }

  Cell cell_at(const Row& row, std::size_t k) const {
    if (!row.ends) return Cell::of(trimmed(row.cells[k]));
    const std::uint32_t start = k > 0 ? row.ends[k - 1] + 1 : 0;
    const char* first = row.line + start;
    const char* last = row.line + row.ends[k];
    const bool quoted = *first == '"';  // used as a length, which spares a branch
    const std::string_view text = trimmed({first + quoted, last - quoted});
    return {text, first_bytes(text.data())};
  }

  // Drops the rows that a sieve rejects. The sieves' own codes are taken for the rest.
  void sift() {
    if (scanner_.sieves_.empty()) return;
    std::size_t kept = 0;
    for (std::size_t k : scanner_.sieves_) look_up({&k, 1});
    const std::size_t base = out_.row_offsets.size();
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      bool rejected = false;
      for (std::size_t k : scanner_.sieves_) {
        std::vector<NodeId>& codes = out_.columns[k].codes;
        codes[base + kept] = codes[base + i];
        rejected |= scanner_.is_rejected(part_, k, codes[base + kept]);
      }
      rows_[kept] = rows_[i];
      const bool is_dropped = rejected && pass_over(rows_[i]);
      kept += !is_dropped;  // a dropped row is overwritten by the next
    }
    rows_.resize(kept);
    for (std::size_t k : scanner_.sieves_) out_.columns[k].codes.resize(base + kept);
  }

  // Counts a rejected row. False if it has an amount that only the caller can read.
  bool pass_over(const Row& row) {
    double sum = 0;
    for (std::size_t k : amount_columns_) {
      const Cell cell = cell_at(row, k);
      double amount = 0;
      if (!cell.text.empty() && !parse_amount(cell.text, style_, amount)) return false;
      sum += amount;
    }
    ++out_.passed_rows;
    out_.passed_amount += sum;
    return true;
  }

  // For columns that share a dictionary. It learns their texts row by row, as they stand.
  void look_up(std::span<const std::size_t> columns) {
    if (columns.empty()) return;
    Dictionary& dictionary = part_.dictionaries[scanner_.homes_[columns[0]]];
    const bool is_large = dictionary.size() > kCachedTexts;
    auto key = keys_.begin();
    for (const Row& row : rows_) {
      for (std::size_t k : columns) {
        const Cell cell = cell_at(row, k);
        *key = {cell.text, dictionary.key_of(cell)};
        if (is_large) dictionary.expect(key->second);
        ++key;
      }
    }
    key = keys_.begin();
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      for (std::size_t k : columns) {
        out_.columns[k].codes.push_back(dictionary.code(key->first, key->second));
        ++key;
      }
    }
  }

  void read_amounts(std::size_t k) {
    Dictionary& dictionary = part_.dictionaries[k];
    for (const Row& row : rows_) {
      const Cell cell = cell_at(row, k);
      double amount;
      if (!parse_amount(cell.text, style_, amount)) {
        amount = std::numeric_limits<double>::quiet_NaN();
        out_.columns[k].codes.push_back(dictionary.code(cell.text, dictionary.key_of(cell)));
      }
      out_.columns[k].amounts.push_back(amount);
    }
  }

  // Room for later stretches too, which are appended. Pages that stay untouched cost nothing.
  void reserve(double times) {
    out_.row_offsets.reserve(times * out_.row_offsets.size());
    for (auto& [codes, amounts] : out_.columns) {
      codes.reserve(times * codes.size());
      amounts.reserve(times * amounts.size());
    }
  }

  const Scanner& scanner_;
  Part& part_;
  const std::string_view piece_;
  const NumberStyle style_;
  const std::size_t width_;
  std::vector<std::size_t> node_columns_;
  std::vector<std::size_t> label_columns_;
  std::vector<std::size_t> amount_columns_;

  std::vector<Row> rows_;  // of the batch
  std::vector<std::uint32_t> cell_ends_ = std::vector<std::uint32_t>(kBatch * width_ + kLineStep);
  std::vector<std::string_view> odd_cells_ = std::vector<std::string_view>(kBatch * width_);
  std::vector<std::pair<std::string_view, Key>> keys_;
  Scanned out_;
};

// Appends a later stretch, whose codes are translated into those of the first thread.
void Scanner::append(Scanned& all, Part& part, const Scanned& next) {
  all.passed_rows += next.passed_rows;
  all.passed_amount += next.passed_amount;
  for (std::size_t k = 0; k < uses_.size(); ++k)
    parts_[0].dictionaries[k].learn(part.dictionaries[k], part.to_first[k]);
  for (std::size_t k = 0; k < uses_.size(); ++k) {
    const std::vector<NodeId>& from = next.columns[k].codes;
    const std::vector<NodeId>& to_first = part.to_first[homes_[k]];
    std::vector<NodeId>& codes = all.columns[k].codes;
    codes.resize(codes.size() + from.size());
    std::ranges::transform(from, codes.end() - from.size(), [&](NodeId c) { return to_first[c]; });
    extend(all.columns[k].amounts, next.columns[k].amounts);
  }
  extend(all.row_offsets, next.row_offsets);
  extend(all.remark_offsets, next.remark_offsets);
  all.end = next.end;
}

Scanned Scanner::scan(std::string_view piece, NumberStyle style) {
  require(piece.size() <= std::numeric_limits<std::uint32_t>::max(), "the piece is too long");
  const std::size_t count = parts_for(piece.size());
  while (parts_.size() < count) parts_.push_back(fresh_part());
  std::vector<std::size_t> starts(count + 1, piece.size());
  starts[0] = 0;
  for (std::size_t p = 1; p < count; ++p) {
    const std::size_t line_end = piece.find('\n', piece.size() / count * p);
    starts[p] = std::min(piece.find_first_not_of("\r\n", line_end), piece.size());
  }

  std::vector<Scanned> stretches(count);
  for_parts(count, [&](std::size_t p) {
    stretches[p] = Stretch(*this, parts_[p], piece, style).scan(starts[p], starts[p + 1]);
  });
  Scanned all = std::move(stretches[0]);
  for (std::size_t p = 1; p < count; ++p) {
    if (all.end != starts[p]) {
      parts_[p] = fresh_part();  // it has learnt labels from the wrong side of the quotes
      if (all.end < starts[p]) continue;
      stretches[p] = Stretch(*this, parts_[p], piece, style).scan(all.end, starts[p + 1]);
    }
    append(all, parts_[p], stretches[p]);
  }
  return all;
}

}  // namespace netsway

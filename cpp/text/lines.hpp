// Splits delimited text into cells, by the same rules as reading/parse/tables/rows.py.
#pragma once

#include <deque>
#include <string>

#include "text/cell.hpp"

namespace netsway {

struct Dialect {
  char delimiter = ',';  // a space stands for any run of spaces and tabs
  char stray = 0;        // a mark that ends lines and means nothing, as in "a,b,5;"
  bool tags = false;     // whether a line that begins like "#python" is data, and not a remark
};

// A position in a text, which moves on line by line.
class Lines {
 public:
  Lines(std::string_view text, Dialect dialect)
      : at_(text.data()), end_(at_ + text.size()), dialect_(dialect) {}

  const char* position() const { return at_; }

  void skip(std::size_t bytes) { at_ += bytes; }

  // Moves to the start of the next line that is not empty.
  void skip_line_ends() {
    while (at_ != end_ && is_line_end(*at_)) ++at_;
  }

  // Moves past the line if it is a remark.
  bool skip_remark() {
    const char* p = at_;
    while (p != end_ && *p == ' ') ++p;
    if (p == end_ || (*p != '#' && *p != '%')) return false;
    const unsigned char next = p + 1 == end_ ? ' ' : p[1];
    const bool is_tag = *p == '#' && next != '#' && next > ' ';
    if (dialect_.tags && is_tag) return false;
    skip_rest();
    return true;
  }

  // Calls take(column, cell) for each cell of the line. False if a quote is never closed.
  template <class Take>
  bool split(Take take) {
    return dialect_.delimiter == ' ' ? split_words(take) : split_cells(take);
  }

  // Cells that had to be rewritten, such as "5"" gun", stay valid until this is called.
  void forget_cells() { rewritten_.clear(); }

 private:
  // A label may be wrapped over a few lines. More than that comes from a stray quote.
  static constexpr std::ptrdiff_t kMostWraps = 4;

  static bool is_line_end(char c) { return c == '\n' || c == '\r'; }
  static bool is_space(char c) { return c == ' ' || c == '\t'; }
  bool at_line_end() const { return at_ == end_ || is_line_end(*at_); }

  void skip_rest() {
    while (!at_line_end()) ++at_;
  }

  template <class Take>
  bool split_cells(Take take) {
    for (std::size_t column = 0;; ++column, ++at_) {
      while (at_ != end_ && *at_ == ' ') ++at_;
      std::string_view text;
      if (at_ != end_ && *at_ == '"') {
        if (!read_quoted(text)) return false;
      } else {
        text = read_bare();
      }
      take(column, text);
      if (at_line_end()) return true;
    }
  }

  template <class Take>
  bool split_words(Take take) {
    for (std::size_t column = 0;; ++column) {
      while (at_ != end_ && is_space(*at_)) ++at_;
      if (at_line_end()) return true;
      std::string_view text;
      if (*at_ != '"' || !read_quoted_word(text)) {
        text = read_bare();
        if (column > 1 && text == "#") {  // a remark after the two ends of an edge
          skip_rest();
          return true;
        }
      }
      take(column, text);
    }
  }

  // Up to the delimiter or the line's end, which is looked for eight bytes at a time.
  std::string_view read_bare() {
    const char* first = at_;
    const char* p = at_;
    const char delimiter = dialect_.delimiter;
    const auto ends_cell = [&](char c) {
      return c == delimiter || is_line_end(c) || (c == '\t' && delimiter == ' ');
    };
    for (;; ++p) {
      for (; end_ - p >= std::ptrdiff_t{kWordBytes}; p += kWordBytes) {
        const std::uint64_t word = first_bytes(p);
        // Tabs and line ends are among the control characters.
        const std::uint64_t controls = bytes_below(word, '\r' + 1);
        const std::uint64_t delimiters = bytes_below(word ^ (kEachByte * delimiter), 1);
        const std::uint64_t stops = controls | delimiters;
        if (stops) {
          p += std::countr_zero(stops) / 8;
          break;
        }
      }
      if (p == end_ || ends_cell(*p)) break;
    }
    at_ = p;
    if (dialect_.stray && at_line_end())
      while (p != first && (p[-1] == dialect_.stray || is_space(p[-1]))) --p;
    return {first, p};
  }

  // The closing quote of a cell that opens at `at_`, or null. Doubled quotes stand for one.
  const char* closing_quote(bool& doubled) const {
    for (const char* p = at_ + 1; p != end_; p += 2) {
      p = static_cast<const char*>(std::memchr(p, '"', end_ - p));
      if (!p || p + 1 == end_ || p[1] != '"') return p;
      doubled = true;
    }
    return nullptr;
  }

  bool read_quoted(std::string_view& text) {
    bool doubled = false;
    const char* close = closing_quote(doubled);
    if (!close) return false;
    text = {at_ + 1, close};
    const bool wrapped = std::memchr(text.data(), '\n', text.size());
    if (wrapped && std::ranges::count(text, '\n') > kMostWraps) return false;
    at_ = close + 1;
    const std::string_view rest = read_bare();
    if (doubled || wrapped || !rest.empty()) text = rewrite(text, rest);
    return true;
  }

  // Among words, quotes count only if they close on the same line and before a space.
  bool read_quoted_word(std::string_view& text) {
    bool doubled = false;
    const char* close = closing_quote(doubled);
    if (!close || std::any_of(at_, close, is_line_end)) return false;
    if (close + 1 != end_ && !is_space(close[1]) && !is_line_end(close[1])) return false;
    text = {at_ + 1, close};
    if (doubled) text = rewrite(text, {});
    at_ = close + 1;
    return true;
  }

  // The quoted text with single quotes for doubled ones and no carriage returns, and then `rest`.
  std::string_view rewrite(std::string_view quoted, std::string_view rest) {
    std::string& text = rewritten_.emplace_back();
    for (std::size_t i = 0; i < quoted.size(); ++i) {
      if (quoted[i] != '\r') text += quoted[i];
      if (quoted[i] == '"') ++i;
    }
    text += rest;
    return text;
  }

  const char* at_;
  const char* end_;
  const Dialect dialect_;
  std::deque<std::string> rewritten_;  // whose items never move
};

inline std::string_view trimmed(std::string_view text) {
  const auto is_padding = [](char c) { return static_cast<unsigned char>(c) <= ' '; };
  while (!text.empty() && is_padding(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_padding(text.back())) text.remove_suffix(1);
  return text;
}

}  // namespace netsway

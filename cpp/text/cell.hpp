// A cell of text, and the numbers in it. Most cells fit one word, and are read eight bytes at once.
#pragma once

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace netsway {

static_assert(std::endian::native == std::endian::little, "a word's first byte must be its lowest");

inline constexpr std::uint64_t kEachByte = 0x0101010101010101;

// The high bit of the first byte of `word` that is below `limit`, and perhaps of later ones.
inline std::uint64_t bytes_below(std::uint64_t word, unsigned char limit) {
  return (word - kEachByte * limit) & ~word & kEachByte * 0x80;
}

inline std::uint64_t first_bytes(const char* text, std::size_t count = 8) {
  std::uint64_t word = 0;
  std::memcpy(&word, text, count);
  return word;
}

struct Cell {
  std::string_view text;
  std::uint64_t word;  // its first eight bytes, with anything after its end
};

// As Python prints one: no plus sign, no leading zero, no -0.
inline bool parse(const Cell& cell, std::int64_t& value) {
  const std::string_view text = cell.text, digits = text.substr(text[0] == '-');
  if (digits.empty() || digits.size() > 18 || (digits[0] == '0' && text.size() > 1)) return false;
  if (text.size() <= 8 && text[0] != '-') {
    std::uint64_t x = (cell.word ^ kEachByte * '0') << (64 - 8 * text.size());
    if ((x | (x + kEachByte * 6)) & kEachByte * 0xf0) return false;
    x = (x * 10 + (x >> 8)) & 0x00ff00ff00ff00ff;
    x = (x * 100 + (x >> 16)) & 0x0000ffff0000ffff;
    value = (x * 10000 + (x >> 32)) & 0xffffffff;
    return true;
  }
  std::int64_t sum = 0;
  for (char c : digits) {
    if (c < '0' || c > '9') return false;
    sum = 10 * sum + (c - '0');
  }
  value = text[0] == '-' ? -sum : sum;
  return true;
}

// Up to 15 digits and a power of ten are both exact, so their quotient is rounded correctly.
inline bool parse(const Cell& cell, double& value) {
  static constexpr double kPowers[] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6, 1e7,
                                       1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
  const char *first = cell.text.data(), *last = first + cell.text.size(), *p = first;
  if (cell.text.size() <= 15) {
    std::int64_t sum = 0;
    const auto read_digits = [&] {
      const char* start = p;
      for (; p != last && *p >= '0' && *p <= '9'; ++p) sum = 10 * sum + (*p - '0');
      return p - start;
    };
    const auto whole = read_digits(), decimals = p != last && *p == '.' ? (++p, read_digits()) : 0;
    value = sum / kPowers[decimals];
    if (p == last && whole + decimals > 0) return true;
  }
  const auto [end, error] = std::from_chars(first, last, value);
  return error == std::errc{} && end == last;
}

}  // namespace netsway

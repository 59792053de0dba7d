// A cell of text, and the numbers in it. Most cells fit one word, and are read eight bytes at once.
#pragma once

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string>
#include <string_view>

namespace netsway {

static_assert(std::endian::native == std::endian::little, "a word's first byte must be its lowest");

inline constexpr std::size_t kWordBytes = 8;
inline constexpr std::uint64_t kEachByte = 0x0101010101010101;  // times a byte, a word full of it

// The high bit of the first byte of `word` that is below `limit`, and perhaps of later ones.
inline std::uint64_t bytes_below(std::uint64_t word, unsigned char limit) {
  constexpr std::uint64_t kHighBits = kEachByte * 0x80;
  return (word - kEachByte * limit) & ~word & kHighBits;
}

// A word that begins with so many bytes of the text, and has zeros after them.
inline std::uint64_t first_bytes(const char* text, std::size_t count = kWordBytes) {
  std::uint64_t word = 0;
  if (count) std::memcpy(&word, text, count);
  return word;
}

struct Cell {
  std::string_view text;
  std::uint64_t word = 0;  // its first eight bytes, with anything after its end

  static Cell of(std::string_view text) {
    return {text, first_bytes(text.data(), std::min(text.size(), kWordBytes))};
  }
};

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Reads the first `count` bytes of a word, from 1 to 8, as digits. False if one is no digit.
inline bool parse_digits(std::uint64_t word, std::size_t count, std::int64_t& value) {
  // Each byte becomes its digit, with zeros in front. Adding 6 carries out of any above 9.
  constexpr std::uint64_t kHighNibbles = kEachByte * 0xf0;
  std::uint64_t digits = (word ^ (kEachByte * '0')) << (8 * (kWordBytes - count));
  if ((digits | (digits + kEachByte * 6)) & kHighNibbles) return false;
  // Neighbours merge into numbers of two digits, then four, then eight.
  digits = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
  digits = (digits * 100 + (digits >> 16)) & 0x0000ffff0000ffff;
  value = (digits * 10000 + (digits >> 32)) & 0xffffffff;
  return true;
}

// Reads an integer as Python prints one: no plus sign, no leading zero, no -0.
inline bool parse_integer(const Cell& cell, std::int64_t& value) {
  constexpr std::size_t kMostDigits = 18;  // that always fit 63 bits
  if (cell.text.empty()) return false;
  const std::string_view text = cell.text;
  const bool is_negative = text[0] == '-';
  const std::size_t sign_length = is_negative;  // a conversion, and no branch
  const std::string_view digits = text.substr(sign_length);
  if (digits.empty() || digits.size() > kMostDigits) return false;
  if (digits[0] == '0' && text.size() > 1) return false;
  if (text.size() <= kWordBytes && !is_negative) return parse_digits(cell.word, text.size(), value);
  std::int64_t sum = 0;
  for (char c : digits) {
    if (!is_digit(c)) return false;
    sum = 10 * sum + (c - '0');
  }
  value = is_negative ? -sum : sum;
  return true;
}

// How amounts are written. A mark that is not known yet is 0, which no cell holds.
struct NumberStyle {
  char decimal = '.';
  char thousands = 0;
};

// Whether the marks in the whole part of a number split it as in 12,345,678.
inline bool is_grouped(std::string_view whole, char mark) {
  constexpr std::size_t kGroup = 4;  // a mark and three digits
  if (whole.size() % kGroup == 0 || whole[0] == '0') return false;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    const bool is_place_of_mark = (whole.size() - i) % kGroup == 0;
    const bool fits = is_place_of_mark ? whole[i] == mark : is_digit(whole[i]);
    if (!fits) return false;
  }
  return true;
}

// LLVM's library before version 20 has no from_chars for doubles. strtod rounds as well, but takes
// its decimal mark from the locale. So the mark is moved into the exponent: 1.25e3 becomes 125e1.
inline bool parse_without_from_chars(std::string_view text, double& value) {
  const std::size_t e = std::min(text.find_first_of("eE"), text.size());
  std::string digits(text.substr(0, e));
  int exponent = 0;
  if (e < text.size()) {
    std::string_view power = text.substr(e + 1);
    if (power.starts_with('+') && !power.starts_with("+-")) power.remove_prefix(1);
    const auto [stop, error] = std::from_chars(power.data(), power.data() + power.size(), exponent);
    if (error != std::errc{} || stop != power.data() + power.size()) return false;
  }
  const std::size_t mark = digits.find('.');
  const std::size_t sign = digits.starts_with('-') ? 1 : 0;  // its length
  long long decimals = 0;
  if (mark != digits.npos) {
    digits.erase(mark, 1);
    decimals = digits.size() - mark;
  }
  if (text.starts_with(".-") || digits.size() == sign ||
      !std::all_of(digits.begin() + sign, digits.end(), is_digit))
    return false;
  value = std::strtod((digits + 'e' + std::to_string(exponent - decimals)).c_str(), nullptr);
  const bool has_underflowed = value == 0 && digits.find_first_not_of("-0") != digits.npos;
  return std::isfinite(value) && !has_underflowed;
}

// The slow way, for a sign, an exponent, thousands or many digits.
inline bool parse_long_amount(std::string_view text, NumberStyle style, double& value) {
  constexpr std::size_t kLongest = 64;
  char plain[kLongest];  // the text with a decimal point, and without marks for thousands
  if (text.empty() || text.size() > sizeof plain) return false;
  const std::string_view number = text.substr(text[0] == '-' ? 1 : 0);
  const std::string_view whole = number.substr(0, number.find(style.decimal));
  const bool grouped = whole.find(style.thousands) != whole.npos;
  if (grouped && !is_grouped(whole, style.thousands)) return false;
  char* end = plain;
  for (const char& c : text) {
    if (grouped && c == style.thousands && &c < whole.data() + whole.size()) continue;
    if (c != style.decimal && !is_digit(c) && c != '-' && c != '+' && c != 'e' && c != 'E')
      return false;
    *end++ = c == style.decimal ? '.' : c;
  }
#ifdef __cpp_lib_to_chars
  const auto [stop, error] = std::from_chars(plain, end, value);
  return error == std::errc{} && stop == end;
#else
  return parse_without_from_chars({plain, end}, value);
#endif
}

// Reads an amount. Up to 15 digits and a power of ten are both exact, so their quotient is rounded
// correctly.
inline bool parse_amount(std::string_view text, NumberStyle style, double& value) {
  static constexpr double kPowers[] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6, 1e7,
                                       1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
  if (text.size() <= std::size(kPowers)) {
    const char* p = text.data();
    const char* last = p + text.size();
    std::int64_t sum = 0;
    const auto read_digits = [&] {
      const char* start = p;
      for (; p != last && is_digit(*p); ++p) sum = 10 * sum + (*p - '0');
      return p - start;
    };
    const auto whole = read_digits();
    std::ptrdiff_t decimals = 0;
    if (p != last && *p == style.decimal) {
      ++p;
      decimals = read_digits();
    }
    value = sum / kPowers[decimals];
    if (p == last && whole + decimals > 0) return true;
  }
  return parse_long_amount(text, style, value);
}

}  // namespace netsway

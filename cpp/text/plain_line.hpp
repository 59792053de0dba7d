// Splits the lines that nearly all files consist of, 64 bytes at a time. Any other line is left to
// Lines, which knows every rule.
//
// A comparison of 64 bytes gives a word with a bit for each. The running parity of the bits for
// quotes marks the bytes inside quoted cells, where a delimiter does not count (Langdale and Lemire
// 2019). The parity means that only if every quote opens or closes a cell, so that is checked.
#pragma once

#include <span>

#include "text/cell.hpp"

#if defined(__SSE2__) && !defined(NETSWAY_PLAIN_LOOPS)
#include <emmintrin.h>
#elif defined(__aarch64__) && !defined(NETSWAY_PLAIN_LOOPS)
#include <arm_neon.h>
#endif

namespace netsway {

inline constexpr std::size_t kLineStep = 64;  // bytes, one for each bit of a word

// Bit i says whether text[i] is `mark`.
inline std::uint64_t bits_for(const char* text, char mark) {
  std::uint64_t bits = 0;
#if defined(__SSE2__) && !defined(NETSWAY_PLAIN_LOOPS)
  for (std::size_t i = 0; i < kLineStep; i += sizeof(__m128i)) {
    const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(text + i));
    const unsigned found = _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(mark)));
    bits |= std::uint64_t{found} << i;
  }
#elif defined(__aarch64__) && !defined(NETSWAY_PLAIN_LOOPS)
  // NEON cannot gather a bit from each byte. So each match keeps its place value, and they are
  // added.
  const uint8x16_t places = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
  const auto matches = [&](std::size_t i) {
    const uint8x16_t bytes = vld1q_u8(reinterpret_cast<const std::uint8_t*>(text + i));
    return vandq_u8(vceqq_u8(bytes, vdupq_n_u8(mark)), places);
  };
  const uint8x16_t fours =
      vpaddq_u8(vpaddq_u8(matches(0), matches(16)), vpaddq_u8(matches(32), matches(48)));
  bits = vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)), 0);
#else
  constexpr std::uint64_t kLowSeven = kEachByte * 0x7f;
  // A product with this has the high bits of all eight bytes in its top byte.
  constexpr std::uint64_t kGatherHighBits = 0x0002040810204081;
  for (std::size_t i = 0; i < kLineStep; i += kWordBytes) {
    const std::uint64_t x = first_bytes(text + i) ^ (kEachByte * static_cast<unsigned char>(mark));
    // The high bit of each byte that is 0.
    const std::uint64_t zero_bytes = ~(((x & kLowSeven) + kLowSeven) | x | kLowSeven);
    bits |= ((zero_bytes * kGatherHighBits) >> 56) << i;
  }
#endif
  return bits;
}

// Bit i becomes the parity of bits 0 to i.
inline std::uint64_t running_parity(std::uint64_t bits) {
  for (int shift = 1; shift < 64; shift *= 2) bits ^= bits << shift;
  return bits;
}

// Writes where each cell ends, counting from `line`. False unless the line has just `width` cells,
// and quotes only around whole cells that stay on it. `ends` must have room for width + kLineStep,
// and a word can be read anywhere in a line that passes.
inline bool split_plain_line(const char* line, const char* text_end, char delimiter,
                             std::size_t width, std::uint32_t* ends) {
  constexpr int kLastBit = kLineStep - 1;
  std::size_t count = 0;
  // What each step takes over from the last byte of the one before. A mark ends a cell.
  std::uint64_t in_quotes = 0;  // all ones or all zeros
  std::uint64_t last_was_mark = 1;
  std::uint64_t last_was_closing = 0;
  for (const char* p = line; text_end - p >= std::ptrdiff_t{kLineStep + kWordBytes};
       p += kLineStep) {
    const std::uint64_t line_ends = bits_for(p, '\n') | bits_for(p, '\r');
    const std::uint64_t within = line_ends ^ (line_ends - 1);  // up to the first of them
    const std::uint64_t quotes = bits_for(p, '"') & within;
    std::uint64_t marks = bits_for(p, delimiter);
    if (delimiter == ' ') marks |= bits_for(p, '\t');
    marks = (marks | line_ends) & within;
    if (quotes | in_quotes | last_was_closing) {
      const std::uint64_t inside = running_parity(quotes) ^ in_quotes;
      if (line_ends & within & inside) return false;
      marks &= ~inside;
      const std::uint64_t opening = quotes & inside;
      const std::uint64_t closing = quotes & ~inside;
      const std::uint64_t cell_starts = (marks << 1) | last_was_mark;
      const std::uint64_t behind_closing = (closing << 1) | last_was_closing;
      if (opening & ~cell_starts) return false;
      if (behind_closing & ~marks) return false;
      in_quotes = -(inside >> kLastBit);
      last_was_closing = closing >> kLastBit;
    }
    // A run of spaces is one gap, and not empty cells.
    if (delimiter == ' ' && (marks & ((marks << 1) | last_was_mark))) return false;
    last_was_mark = marks >> kLastBit;
    for (; marks; marks &= marks - 1) ends[count++] = (p - line) + std::countr_zero(marks);
    if (line_ends || count >= width) return line_ends && count == width;
  }
  return false;
}

}  // namespace netsway

// The widest vector of the instruction set being compiled. Only wide.cpp files include this.
//
// Those files keep to raw pointers: the linker merges the copies of a template such as
// std::vector, and could hand the AVX-512 copy to code that runs on any CPU.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace netsway::NETSWAY_ISA {

// kWidth is the number of doubles in a vector. Between vectors, `a > b ? a : b` chooses lane by
// lane and is no branch, which is why the wide loops use it in place of `if`.
#if defined(__GNUC__) && !defined(NETSWAY_PLAIN_LOOPS)
#if defined(__AVX512F__)
inline constexpr std::size_t kWidth = 8;
#elif defined(__AVX2__)
inline constexpr std::size_t kWidth = 4;
#else
inline constexpr std::size_t kWidth = 2;  // SSE2 or NEON, which every such CPU has
#endif
inline constexpr std::size_t kVectorBytes = kWidth * sizeof(double);
using Vec = double __attribute__((vector_size(kVectorBytes)));
using Bits = std::uint64_t __attribute__((vector_size(kVectorBytes)));
using Singles = float __attribute__((vector_size(kVectorBytes)));
using Bytes = std::uint8_t __attribute__((vector_size(kVectorBytes)));
#else
inline constexpr std::size_t kWidth = 1;
using Vec = double;
using Bits = std::uint64_t;
using Singles = float;
using Bytes = std::uint8_t;
#endif

template <class To>
inline To read_as(const void* from) {
  To value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

inline Vec load(const double* from) { return read_as<Vec>(from); }
inline Bits load(const std::uint64_t* from) { return read_as<Bits>(from); }
inline Singles load(const float* from) { return read_as<Singles>(from); }
inline void store(float* to, Singles value) { std::memcpy(to, &value, sizeof value); }
inline void store(double* to, Vec value) { std::memcpy(to, &value, sizeof value); }
inline void store(std::uint64_t* to, Bits value) { std::memcpy(to, &value, sizeof value); }

// x in every lane. Subtracting 0 keeps the sign of -0, which adding would lose.
inline Vec splat(double x) { return x - Vec{}; }

inline Vec larger(Vec a, Vec b) { return a > b ? a : b; }
inline Vec smaller(Vec a, Vec b) { return a < b ? a : b; }

// Prefetches the cache lines of kCount values.
template <std::size_t kCount, class T>
inline void fetch([[maybe_unused]] const T* from) {
#ifdef __GNUC__
  constexpr std::size_t kLine = 64;  // bytes
  for (std::size_t k = 0; k < kCount; k += kLine / sizeof(T)) __builtin_prefetch(from + k);
#endif
}

inline double total(Vec x) {
  double lanes[kWidth];
  double sum = 0;
  store(lanes, x);
  for (double lane : lanes) sum += lane;
  return sum;
}

// Each word gets the sum of its bytes.
inline Bits sums_of_bytes(Bytes bytes) {
  Bits x{};
  std::memcpy(&x, &bytes, sizeof bytes);
  constexpr std::uint64_t kEvenBytes = 0x00ff00ff00ff00ff;
  constexpr std::uint64_t kLowestTwoBytes = 0xffff;
  // Neighbours merge into sums of two bytes, then four, then eight.
  x = (x & kEvenBytes) + ((x >> 8) & kEvenBytes);
  x += x >> 16;
  return (x + (x >> 32)) & kLowestTwoBytes;
}

inline bool any(Bits x) {
  std::uint64_t lanes[kWidth];
  std::uint64_t all = 0;
  store(lanes, x);
  for (std::uint64_t lane : lanes) all |= lane;
  return all != 0;
}

inline int count_bits(std::uint64_t word) {
#ifdef __GNUC__
  return __builtin_popcountll(word);
#else
  int count = 0;
  for (; word; word &= word - 1) ++count;
  return count;
#endif
}

}  // namespace netsway::NETSWAY_ISA

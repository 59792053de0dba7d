// Random streams keyed by (seed, stream), so that a run's draws do not depend on its thread.
// The generator is xoshiro256++ (Blackman and Vigna), seeded through SplitMix64.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

namespace netsway {

// Layers of equal area under exp(-x), for drawing exponential numbers (Marsaglia and Tsang 2000).
struct Ziggurat {
  static constexpr int kLayers = 256;
  // The x at which the lowest layer's tail begins.
  static constexpr double kTail = 7.69711747013105;
  std::array<double, kLayers + 1> edge;    // the x at which each layer ends
  std::array<double, kLayers + 1> height;  // exp(-edge)

  Ziggurat() {
    const double area = (kTail + 1) * std::exp(-kTail);
    edge[0] = kTail + 1;
    edge[1] = kTail;
    for (int i = 2; i < kLayers; ++i)
      edge[i] = -std::log(std::exp(-edge[i - 1]) + area / edge[i - 1]);
    edge[kLayers] = 0;
    for (int i = 0; i <= kLayers; ++i) height[i] = std::exp(-edge[i]);
  }
};
inline const Ziggurat kZiggurat;

class Random {
 public:
  Random(std::uint64_t seed, std::uint64_t stream) {
    std::uint64_t key = mix(mix(seed + kGolden) ^ stream);
    for (std::uint64_t& word : state_) {
      key += kGolden;
      word = mix(key);
    }
  }

  // 64 random bits. The shifts and rotations are those that define xoshiro256++.
  std::uint64_t bits() {
    auto& [a, b, c, d] = state_;
    const std::uint64_t result = std::rotl(a + d, 23) + a;
    const std::uint64_t shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = std::rotl(d, 45);
    return result;
  }

  // In [0, 1).
  double uniform() { return fraction(bits()); }

  // A whole number in [0, count). x86 converts to and from signed integers in one instruction.
  std::size_t below(std::size_t count) {
    return static_cast<std::size_t>(static_cast<std::int64_t>(uniform() * count));
  }

  // An exponential number of mean 1.
  double exponential() {
    double base = 0;
    while (true) {
      const std::uint64_t word = bits();
      const std::uint64_t layer = word % Ziggurat::kLayers;
      const double x = fraction(word) * kZiggurat.edge[layer];
      if (x < kZiggurat.edge[layer + 1]) [[likely]]
        return base + x;
      if (layer == 0) {
        base += Ziggurat::kTail;  // the tail is the same law, shifted
        continue;
      }
      const double low = kZiggurat.height[layer];
      const double high = kZiggurat.height[layer + 1];
      if (low + uniform() * (high - low) < std::exp(-x)) return base + x;
    }
  }

 private:
  static constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;  // 2^64 over the golden ratio

  // The top 53 bits, as a number in [0, 1).
  static double fraction(std::uint64_t word) {
    return static_cast<double>(static_cast<std::int64_t>(word >> 11)) * 0x1p-53;
  }

  // SplitMix64's scrambling of a word.
  static std::uint64_t mix(std::uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
  }

  std::array<std::uint64_t, 4> state_;
};

}  // namespace netsway

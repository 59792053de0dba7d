// Random streams keyed by (seed, stream), so that a run's draws do not depend on its thread.
// The generator is xoshiro256++ (Blackman and Vigna), seeded through SplitMix64.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

namespace netsway {

// 256 layers of equal area under exp(-x) (Marsaglia and Tsang 2000).
struct Ziggurat {
  static constexpr double kTail = 7.69711747013105;
  std::array<double, 257> edge, height;

  Ziggurat() {
    const double area = (kTail + 1) * std::exp(-kTail);
    edge[0] = kTail + 1;
    edge[1] = kTail;
    for (int i = 2; i < 256; ++i) edge[i] = -std::log(std::exp(-edge[i - 1]) + area / edge[i - 1]);
    edge[256] = 0;
    for (int i = 0; i <= 256; ++i) height[i] = std::exp(-edge[i]);
  }
};
inline const Ziggurat kZiggurat;

class Random {
 public:
  Random(std::uint64_t seed, std::uint64_t stream) {
    std::uint64_t key = mix(mix(seed + kGolden) ^ stream);
    for (std::uint64_t& word : state_) word = mix(key += kGolden);
  }

  std::uint64_t bits() {
    auto& [a, b, c, d] = state_;
    const std::uint64_t result = std::rotl(a + d, 23) + a, shifted = b << 17;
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

  std::size_t below(std::size_t count) {
    return static_cast<std::size_t>(static_cast<std::int64_t>(uniform() * count));
  }

  // With mean 1.
  double exponential() {
    for (double base = 0;;) {
      const std::uint64_t word = bits(), layer = word & 255;
      const double x = fraction(word) * kZiggurat.edge[layer];
      if (x < kZiggurat.edge[layer + 1]) [[likely]]
        return base + x;
      if (layer == 0) {
        base += Ziggurat::kTail;  // the tail is the same law, shifted
        continue;
      }
      const double low = kZiggurat.height[layer], high = kZiggurat.height[layer + 1];
      if (low + uniform() * (high - low) < std::exp(-x)) return base + x;
    }
  }

 private:
  static constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;

  static double fraction(std::uint64_t word) {
    return static_cast<double>(static_cast<std::int64_t>(word >> 11)) * 0x1p-53;
  }

  static std::uint64_t mix(std::uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
  }

  std::array<std::uint64_t, 4> state_;
};

}  // namespace netsway

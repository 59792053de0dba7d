#include "distance/wide.hpp"

#include "runtime/vec.hpp"

namespace netsway::NETSWAY_ISA {
namespace {

constexpr std::size_t kBitVectors = kSweepWords / kWidth;
constexpr std::size_t kVectors = kBrandesLanes / kWidth;

constexpr std::uint64_t kLaneBits[kBrandesLanes] = {1,   2,   4,    8,    16,   32,   64,    128,
                                                    256, 512, 1024, 2048, 4096, 8192, 16384, 32768};

// x in the lanes whose bits are set, and 0 in the others. x is that vector of a row.
inline Vec in_lanes(Vec x, std::uint64_t lanes, std::size_t vector) {
  return (load(kLaneBits + vector * kWidth) & lanes) != Bits{} ? x : Vec{};
}

}  // namespace

std::size_t pull_bits(const CsrView& graph, const NodeId* candidates, std::size_t count,
                      const std::uint64_t* used, const std::uint64_t* seen, NodeId* found,
                      std::uint64_t* fresh) {
  // In a graph of more nodes than this the rows leave the caches, so they are prefetched.
  constexpr std::size_t kCachedNodes = 200'000;
  constexpr std::size_t kAhead = 32;  // edges
  const EdgeId fetch_end = graph.n > kCachedNodes ? graph.offsets[graph.n] : 0;
  std::size_t hits = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const NodeId v = candidates[i];
    Bits missing[kBitVectors];
    Bits near[kBitVectors] = {};
    Bits wanted{};
    Bits gained{};
    for (std::size_t k = 0; k < kBitVectors; ++k) {
      missing[k] = load(used + k * kWidth) & ~load(seen + v * kSweepWords + k * kWidth);
      wanted |= missing[k];
    }
    if (!any(wanted)) continue;
    for (EdgeId e = graph.offsets[v], end = graph.offsets[v + 1]; e < end; ++e) {
      if (e + kAhead < fetch_end) fetch<kSweepWords>(seen + graph.heads[e + kAhead] * kSweepWords);
      for (std::size_t k = 0; k < kBitVectors; ++k)
        near[k] |= load(seen + graph.heads[e] * kSweepWords + k * kWidth);
    }
    for (std::size_t k = 0; k < kBitVectors; ++k) {
      store(fresh + hits * kSweepWords + k * kWidth, near[k] & missing[k]);
      gained |= near[k] & missing[k];
    }
    // Without a branch: a candidate that gained nothing is overwritten by the next.
    found[hits] = v;
    hits += any(gained);
  }
  return hits;
}

double weigh_bits(const std::uint64_t* bits, const BitRun* runs, std::size_t count) {
  double sum = 0;
  for (const BitRun* run = runs; run < runs + count; ++run)
    sum += run->weight * count_bits(bits[run->word] & run->mask);
  return sum;
}

BitMoments bit_moments(const std::uint64_t* bits, const BitRun* runs, std::size_t count) {
  BitMoments all{0, 0, 0};
  for (const BitRun* run = runs; run < runs + count; ++run) {
    const double found = count_bits(bits[run->word] & run->mask);
    all.count += found;
    all.sum += found * run->weight;
    all.squares += found * run->weight * run->weight;
  }
  return all;
}

// Bytes are added as bytes for as many steps as cannot overflow one.
void sum_merged(const MergedBand& band, std::size_t left, std::size_t right, std::uint64_t* sums) {
  constexpr std::size_t kLargestByte = 255;
  const std::size_t largest_term = band.longest > 0 ? band.longest : 1;
  const std::size_t stretch = kLargestByte / largest_term * sizeof(Bytes);
  Bits totals[kMergersAtOnce] = {};
  for (std::size_t row = band.top; row < band.bottom; ++row) {
    Bytes own[kMergersAtOnce];
    for (std::size_t k = 0; k < kMergersAtOnce; ++k)
      own[k] = Bytes{} + band.to_merged[k * band.width + row];
    for (std::size_t t = left; t < right;) {
      Bytes partial[kMergersAtOnce] = {};
      const std::size_t end = right - t < stretch ? right : t + stretch;
      for (; t < end; t += sizeof(Bytes)) {
        const Bytes direct = read_as<Bytes>(band.distances + row * band.width + t);
        for (std::size_t k = 0; k < kMergersAtOnce; ++k) {
          const Bytes through = own[k] + read_as<Bytes>(band.to_merged + k * band.width + t);
          partial[k] += through < direct ? through : direct;
        }
      }
      for (std::size_t k = 0; k < kMergersAtOnce; ++k) totals[k] += sums_of_bytes(partial[k]);
    }
  }
  for (std::size_t k = 0; k < kMergersAtOnce; ++k) {
    std::uint64_t lanes[kWidth];
    store(lanes, totals[k]);
    sums[k] = 0;
    for (std::uint64_t lane : lanes) sums[k] += lane;
  }
}

double count_heavy_bits(const std::uint64_t* bits, const BitRun* runs, std::size_t count,
                        double factor, double bar) {
  int sum = 0;
  for (const BitRun* run = runs; run < runs + count; ++run) {
    const bool is_heavy = run->weight * factor > bar;  // used as a factor, which spares a branch
    sum += is_heavy * count_bits(bits[run->word] & run->mask);
  }
  return sum;
}

void sum_neighbours(const CsrView& graph, const Visit* visits, std::size_t count,
                    const double* values, double* sums) {
  for (std::size_t i = 0; i < count; ++i) {
    const auto [v, lanes] = visits[i];
    // Two chains of sums hide the latency of addition.
    Vec even[kVectors] = {};
    Vec odd[kVectors] = {};
    const auto add = [&](Vec* to, EdgeId e) {
      for (std::size_t k = 0; k < kVectors; ++k)
        to[k] += load(values + graph.heads[e] * kBrandesLanes + k * kWidth);
    };
    EdgeId e = graph.offsets[v];
    for (; e + 1 < graph.offsets[v + 1]; e += 2) {
      add(even, e);
      add(odd, e + 1);
    }
    if (e < graph.offsets[v + 1]) add(even, e);
    for (std::size_t k = 0; k < kVectors; ++k)
      store(sums + i * kBrandesLanes + k * kWidth, in_lanes(even[k] + odd[k], lanes, k));
  }
}

void credit_edges(const CsrView& graph, const Visit* visits, std::size_t count, const double* paths,
                  const double* values, const double* source_mass, double* credits) {
  for (std::size_t i = 0; i < count; ++i) {
    const auto [u, lanes] = visits[i];
    Vec own[kVectors];
    for (std::size_t k = 0; k < kVectors; ++k)
      own[k] = in_lanes(
          load(paths + u * kBrandesLanes + k * kWidth) * load(source_mass + k * kWidth), lanes, k);
    for (EdgeId e = graph.offsets[u]; e < graph.offsets[u + 1]; ++e) {
      Vec credit{};
      for (std::size_t k = 0; k < kVectors; ++k)
        credit += own[k] * load(values + graph.heads[e] * kBrandesLanes + k * kWidth);
      credits[e] += total(credit);
    }
  }
}

void settle_visits(const Visit* visits, std::size_t count, const Settlement& settlement) {
  for (std::size_t i = 0; i < count; ++i) {
    const auto [v, lanes] = visits[i];
    const double own_worth = settlement.worth * settlement.mass[v];
    Vec credit{};
    Vec square{};
    for (std::size_t k = 0; k < kVectors; ++k) {
      const std::size_t cell = v * kBrandesLanes + k * kWidth;
      const Vec paths = load(settlement.paths + cell);
      const Vec sum = load(settlement.sums + i * kBrandesLanes + k * kWidth);
      const Vec worth =
          in_lanes(settlement.counts ? splat(own_worth) : own_worth / paths, lanes, k);
      const Vec paid =
          paths * (sum + settlement.own * worth) * load(settlement.source_mass + k * kWidth);
      credit += paid;
      square += paid * paid;
      store(settlement.values + cell, load(settlement.values + cell) + (sum + worth));
    }
    settlement.credits[v] += total(credit);
    settlement.squares[v] += total(square);
  }
}

}  // namespace netsway::NETSWAY_ISA

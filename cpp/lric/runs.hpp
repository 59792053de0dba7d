// Sums of subsets as a sorted list of runs.
//
// Both ends of a run are sums of subsets, and neighbouring sums inside it are at most `gap` apart.
// Adding a weight unites the list with a shifted copy, which keeps that true, so the error does
// not build up. Where sums are dense, which is where a search would be long, the list is short.
#pragma once

#include <algorithm>
#include <limits>
#include <span>

#include "lric/voters.hpp"

namespace netsway {

struct Run {
  Units low, high;
};

inline constexpr Units kNoSum = std::numeric_limits<Units>::max();

// Writes the runs of `a`, and those of `b` plus `shift`, that begin at `ceiling` or below. `a` must
// not be empty nor begin above the shifted `b`. Returns the end of what was written.
inline Run* unite(std::span<const Run> a, std::span<const Run> b, Units shift, Units gap,
                  Units ceiling, Run* out) {
  const auto within = [&](Run run) { return run.low + shift <= ceiling; };
  const auto b_count = std::ranges::partition_point(b, within) - b.begin();
  const Run* next_a = a.data();
  const Run* a_end = a.data() + a.size();
  const Run* next_b = b.data();
  const Run* b_end = b.data() + b_count;
  Run current = *next_a++;
  // The merge has no branches, since they could not be predicted. The current run is written every
  // time, and the place moves on only when the next lies apart from it.
  const auto append = [&](Units low, Units high) {
    const bool apart = low - current.high > gap;
    *out = current;
    out += apart;
    current = {apart ? low : current.low, std::max(current.high, high)};
  };
  while (next_a != a_end && next_b != b_end) {
    const bool a_first = next_a->low <= next_b->low + shift;
    const Run* run = a_first ? next_a : next_b;
    const Units moved = a_first ? 0 : shift;
    append(run->low + moved, run->high + moved);
    next_a += a_first;
    next_b += !a_first;
  }
  for (; next_a != a_end; ++next_a) append(next_a->low, next_a->high);
  for (; next_b != b_end; ++next_b) append(next_b->low + shift, next_b->high + shift);
  *out++ = current;
  return out;
}

// A bound x such that the least sum of `need` or more lies in [x, x + gap). It is that sum itself
// unless it equals `need`.
inline Units least_sum(std::span<const Run> runs, Units need) {
  const auto run = std::ranges::partition_point(runs, [&](Run r) { return r.high < need; });
  return run == runs.end() ? kNoSum : std::max(run->low, need);
}

}  // namespace netsway

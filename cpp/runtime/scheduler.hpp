// Runs a job's blocks on threads that live for one call. With no pool, a forked child is safe.
#pragma once

#include "runtime/job.hpp"

namespace netsway {

struct Schedule {
  std::size_t first, last;  // units
  std::size_t grain;        // units per block
  std::size_t threads;
  Isa isa;
};

// Receives the partial results one at a time, in block order.
using Fold = std::function<void(Partial&)>;

// Called on the calling thread every 50 ms with the first unit not yet folded. Nothing is folded
// meanwhile, so it may save the result so far. It stops the job by throwing.
using Tick = std::function<void(std::size_t)>;

// Rethrows the first exception of a worker or of `tick`, once every thread has ended.
void run(const Job& job, const Schedule& schedule, const Fold& fold, const Tick& tick);

void add_to(std::span<double> result, const Partial& partial);

// The whole result, for C++ callers.
std::vector<double> compute(const Job& job, Isa isa, std::size_t threads = 1,
                            std::size_t grain = 1);

}  // namespace netsway

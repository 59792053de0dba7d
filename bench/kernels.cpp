// Each kernel on one thread, on each instruction set that the CPU has.
#include <benchmark/benchmark.h>

#include "every_kernel.hpp"

int main(int argc, char** argv) {
  using namespace netsway;
  for (const auto& kernel : every_kernel(512))
    for (const auto& set : kInstructionSets) {
      if (!cpu_supports(set.first)) continue;
      const auto measure = [job = kernel.second, isa = set.first](benchmark::State& state) {
        for (auto _ : state) benchmark::DoNotOptimize(outputs(job, isa, 1));
      };
      benchmark::RegisterBenchmark((kernel.first + "/" + set.second).c_str(), measure)
          ->UseRealTime()
          ->Unit(benchmark::kMillisecond);
    }
  benchmark::Initialize(&argc, argv);
  return benchmark::RunSpecifiedBenchmarks() == 0;
}

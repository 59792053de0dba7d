#define DOCTEST_CONFIG_IMPLEMENT_WITH_MAIN
#include <doctest/doctest.h>

#include <thread>

#include "runtime/random.hpp"
#include "runtime/scheduler.hpp"
#include "runtime/stop.hpp"

using namespace netsway;

TEST_CASE("blocks are folded in order, and never while a tick looks at the result") {
  const Job job = make_job({60, 1}, [](Block& block) {
    std::this_thread::sleep_for(std::chrono::milliseconds(block.first % 7 * 4));
    block.output(0, 1)[0] = block.first;
  });
  std::size_t folded = 0, ticks = 0;
  const auto fold = [&](Partial& partial) { CHECK(partial[0].values[0] == folded++); };
  const auto tick = [&](std::size_t done) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    CHECK(done == folded);
    ++ticks;
  };
  run(job, {0, 60, 1, 4, Isa::baseline}, fold, tick);
  CHECK(folded == 60);
  CHECK(ticks > 0);
}

TEST_CASE("an exception in a worker or a tick stops blocks that would never end") {
  const Job job = make_job({4, 0}, [](Block& block) {
    if (block.first == 3) throw std::range_error("worker");
    for (;;) check_stop();
  });
  const auto interrupt = [](std::size_t) { throw std::domain_error("tick"); };
  CHECK_THROWS_AS(compute(job, Isa::baseline, 4), std::range_error);
  CHECK_THROWS_AS(
      run(job, {0, 3, 1, 2, Isa::baseline}, [](Partial&) {}, interrupt), std::domain_error);
}

TEST_CASE("threads wait for a slow block rather than pile up results") {
  std::atomic<int> started = 0, at_release = 0;
  const Job job = make_job({12, 1 << 21}, [&](Block& block) {
    ++started;
    if (block.first == 0)
      std::this_thread::sleep_for(std::chrono::milliseconds(300)), at_release = +started;
    block.output(0, 1 << 21)[0] = 1;
  });
  CHECK(compute(job, Isa::baseline, 2)[0] == 12);
  CHECK(at_release <= 3);
}

TEST_CASE("exponential draws follow their law, into the tail") {
  constexpr int kDraws = 2'000'000;
  for (const double x : {0.01, 0.5, 2.0, 6.0, 9.0}) {
    Random random(3, 4);
    int beyond = 0;
    for (int i = 0; i < kDraws; ++i) beyond += random.exponential() > x;
    const double p = std::exp(-x);
    CHECK(std::abs(beyond - kDraws * p) < 4 * std::sqrt(kDraws * p * (1 - p)));
  }
  CHECK(Random(1, 2).bits() != Random(2, 1).bits());
}

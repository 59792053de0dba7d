// The shape of every long kernel: a block of units in, a partial result out.
//
// A unit is a source, a tile of targets or a run. The result is one array of doubles, to which
// the partial results are added in block order. Since neither the blocks nor that order depend on
// who computes them, threads, cluster workers and resumed jobs all give the same bits.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "runtime/isa.hpp"

namespace netsway {

// Values to be added to the result, from cell `offset` on.
struct Piece {
  std::size_t offset;
  std::vector<double> values;
};
using Partial = std::vector<Piece>;

// What a worker is asked to do, and where it puts its output.
struct Block {
  std::size_t first, last;  // units
  Isa isa;
  Partial partial;

  // Zeros, to be filled and then added to the result at `offset`.
  std::span<double> output(std::size_t offset, std::size_t size) {
    partial.push_back({offset, std::vector<double>(size)});
    return partial.back().values;
  }
  // The cells of this block's own units, `width` for each.
  std::span<double> own_output(std::size_t width = 1) {
    return output(first * width, (last - first) * width);
  }
};

struct Shape {
  std::size_t units;
  std::size_t size;        // cells of the result
  std::size_t shared = 0;  // cells that every block writes, which makes small blocks costly
};

// One thread's kernel with its scratch space. What it outputs for a block must not depend on the
// blocks that it saw before.
using Worker = std::function<void(Block&)>;

struct Job {
  Shape shape;
  std::function<Worker()> make_worker;
};

// Each thread constructs a Kernel from the shared, constant problem.
template <class Kernel, class Problem>
Job make_job(Shape shape, Problem problem) {
  auto shared = std::make_shared<const Problem>(std::move(problem));
  return {shape, [shared]() -> Worker {
            auto kernel = std::make_shared<Kernel>(*shared);
            return [shared, kernel](Block& block) { (*kernel)(block); };
          }};
}

// For a kernel that needs no scratch space.
inline Job make_job(Shape shape, Worker kernel) {
  auto shared = std::make_shared<const Worker>(std::move(kernel));
  return {shape, [shared]() -> Worker { return [shared](Block& block) { (*shared)(block); }; }};
}

// How many tiles of this width cover `count` items: the quotient, rounded up without overflow.
inline std::size_t tiles_of(std::size_t count, std::size_t width) {
  return count / width + (count % width != 0);
}

}  // namespace netsway

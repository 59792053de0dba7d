#include "runtime/wide.hpp"

#include "runtime/vec.hpp"

namespace netsway::NETSWAY_ISA {

void add_scaled(double* y, const double* x, double factor, std::size_t size) {
  std::size_t i = 0;
  for (; i + kWidth <= size; i += kWidth) store(y + i, load(y + i) + factor * load(x + i));
  for (; i < size; ++i) y[i] += factor * x[i];
}

}  // namespace netsway::NETSWAY_ISA

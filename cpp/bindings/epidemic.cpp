#include "epidemic/epidemic.hpp"

#include "bindings/common.hpp"
#include "epidemic/dismantling.hpp"

namespace netsway {

void register_epidemic(py::module_& m) {
  def_record(m, "Contagion", &Contagion::chances, &Contagion::recovery, &Contagion::thresholds,
             &Contagion::absolute, &Contagion::last_step);
  def_kernel(m, "traced_cascade", &traced_cascade, "model"_a, "seeds"_a, "seed"_a);
  def_kernel(m, "cascades", &cascades, "model"_a, "seeds"_a, "runs"_a, "horizon"_a, "seed"_a);
  def_kernel(m, "outbreaks", &outbreaks, "model"_a, "runs"_a, "seed"_a);
  def_kernel(m, "limited_outbreaks", &limited_outbreaks, "model"_a, "starts"_a, "runs"_a, "seed"_a);
  def_kernel(m, "blocking_gains", &blocking_gains, "model"_a, "seeds"_a, "blocked"_a, "runs"_a,
             "seed"_a);
  def_kernel(m, "largest_after_removals", &largest_after_removals, "graph"_a, "order"_a);
  def_kernel(m, "adaptive_degree_order", &adaptive_degree_order, "graph"_a, "priority"_a);
  def_kernel(m, "vary_order", &vary_order, "graph"_a, "order"_a, "stretch"_a, "candidates"_a,
             "units"_a, "seed"_a);
  def_kernel(m, "reverse_sets", &reverse_sets, "model"_a, "first"_a, "count"_a, "seed"_a);
  def_kernel(m, "greedy_cover", &greedy_cover, "n"_a, "sets"_a, "k"_a);
}

}  // namespace netsway

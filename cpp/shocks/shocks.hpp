// Losses that pass from debtors to their creditors.
//
// In `impacts`, the edge u -> v holds the share of v's capital that is lost if u pays nothing. A
// node's stress is the share of its own capital that it has lost, at most 1.
#pragma once

#include "graph/csr.hpp"
#include "runtime/job.hpp"
#include "runtime/require.hpp"

namespace netsway {

// From this stress on a node has defaulted; the slack keeps 0.1 + 0.2 + 0.7 from falling short.
inline constexpr double kDefault = 1 - 1e-12;

// What a node passes on.
enum class Passing {
  every_rise,    // DebtRank of Bardoscia et al. (2015)
  first_stress,  // DebtRank of Battiston et al. (2012)
  default_only   // the cascade of Furfine (2003)
};

// Scenario s puts the stress shares[k] on nodes[k], for k from starts[s] up to the next start.
struct Scenarios {
  std::vector<std::size_t> starts;
  std::vector<NodeId> nodes;
  std::vector<double> shares;

  std::size_t count() const { return starts.size() - 1; }
  void require_valid(NodeId n) const {
    require(!starts.empty() && starts.back() == nodes.size() && std::ranges::is_sorted(starts),
            "bad starts");
    require(shares.size() == nodes.size(), "one share per node");
    require_below(nodes, n, "no such node");
    require_within(shares, 0.0, 1.0, "bad share");
  }
};

// The cells of a scenario's outcome: the sum of size * the stress that was added, and the number of
// defaults.
enum OutcomeCell { kAddedLoss, kDefaultCount, kOutcomeCells };

// The number of cells in one outcome. With no `size`, the outcome is each node's stress instead.
inline std::size_t outcome_cells(NodeId n, const std::vector<double>& size) {
  require(size.empty() || size.size() == n, "one size per node");
  if (size.empty()) return n;
  return kOutcomeCells;
}

// Each scenario's outcome, found round by round. It is for the rules under which a node passes on
// its loss only once.
Job passed_losses(const Csr& impacts, Scenarios scenarios, Passing passing,
                  std::vector<double> size);

// Each scenario's outcome under `every_rise`. It is quickest if the nodes stand in forward_order. A
// scenario that has not settled within the relative tolerance gets kUnsettledLoss in its first
// cell.
inline constexpr double kUnsettledLoss = -1;
Job settled_losses(const Csr& impacts, Scenarios scenarios, double tolerance,
                   std::vector<double> size);

// An order of the nodes in which only an edge that closes a cycle leads to an earlier one.
std::vector<NodeId> forward_order(const Csr& graph);

// The course of one scenario. For each node the round of its default, or -1; then for each the
// debtor that had cost it most by then; then the number of rounds. It ends once no stress rises by
// the relative tolerance, or after `most_steps`.
std::vector<double> loss_rounds(const Csr& impacts, Scenarios scenario, Passing passing,
                                double tolerance, double most_steps);

// x[v] = 1 if full[v] + inflow reaches 1, and otherwise part[v] + passed * inflow, where the inflow
// is the sum of weight * x over the edges into v.
struct CappedSystem {
  Csr edges;
  std::vector<double> full;
  std::vector<double> part;
  double passed;
};

// Lowers an x that lies above the greatest solution, until it changes little. It stays above.
std::vector<double> lowered(const CappedSystem& system, std::vector<double> x);

}  // namespace netsway

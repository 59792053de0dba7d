// The kernels of Aleskerov, Meshcheryakova and Shvydun (2016).
//
// A group of a node's in-neighbours is critical if its weight reaches the node's threshold. A
// member is pivotal if the group is not critical without it.
//
// `in` is the graph reversed: row j lists who influences j. `direct` is the matrix C of direct
// influence, without its zeros.
#pragma once

#include "graph/csr.hpp"
#include "lric/summary.hpp"
#include "runtime/job.hpp"

namespace netsway {

// Every >= on a threshold or a grade limit allows this much relative slack.
inline constexpr double kSlack = 1e-12;

// How exact a direct influence c must be.
struct Precision {
  double tolerance;            // the relative error allowed
  double per_log;              // or this times -ln c, if that is more
  std::vector<double> grades;  // limits that the error must not carry c across
};

// A result holds only doubles, and no influence is negative. So a negative cell tells of a search
// that was given up: assumed(c) if the edge is so light that it was taken to be pivotal, with
// influence c <= 1, and otherwise kUnsettled. Checkpoints hold these, so they must stay.
inline constexpr double assumed(double influence) { return -influence; }
inline constexpr double kUnsettled = -2;

// c for each edge of `in`. The search for one is given up after `budget` steps.
Job direct_influence(const Csr& in, std::vector<double> thresholds, std::size_t max_group,
                     Precision precision, double budget);

struct PathSearch {
  std::size_t max_length;
  bool product;  // of a path's influences; otherwise their minimum
  bool graded;   // the threshold rule chooses the path, by `grades`
  std::vector<double> grades;
  bool one_by_one;   // for sources that share few nodes; not with `graded`
  double tolerance;  // of each row sum, which `one_by_one` may spend on skipping paths
};

// For each pair of nodes, the value of the best path between them.
Job best_paths(const Csr& direct, PathSearch search, Summary summary);

// min(1, sum of products over simple paths). With `prune`, a source looks for saturation and cuts
// branches worth `tolerance` in all; if it still passes `budget` steps, OverBudget is thrown.
Job path_sums(const Csr& direct, std::size_t max_length, bool prune, double tolerance,
              double budget, Summary summary);

// For each source, the PageRank of a walk that restarts there.
Job restarted_pagerank(const Csr& direct, Summary summary);

// What is summed over a node's critical groups.
enum class Payoff { bundle, pivotal, sric };

// For each node, the steps that an exact sum would take.
Job group_costs(const Csr& in, std::vector<double> thresholds, std::size_t max_group,
                Payoff payoff);

// The sum of the payoff over each node's critical groups. A node whose `samples` is 0 is summed
// exactly. The result has three cells per node: a value, its variance, and the logarithm of a
// factor to multiply the value by. For SRIC the value is the column's sum weighted by `size`, and
// two cells per edge follow: its share, and the variance of that.
Job group_sums(const Csr& in, std::vector<double> thresholds, std::size_t max_group, Payoff payoff,
               std::vector<std::size_t> samples, std::vector<double> size, std::uint64_t seed);

struct CascadeRule {
  std::vector<double> thresholds;
  std::size_t max_steps;  // n or more: no limit
  bool minimal;  // i earns credit in any minimal subset of the seeds, and not only in the whole
};

// The step at which each node is activated, or -1.
std::vector<double> cascade_steps(const Csr& graph, const CascadeRule& rule,
                                  const std::vector<NodeId>& seeds);

// How often i is credited with j, over the groups that i can join: all those of fewer than
// `max_seeds` nodes if `samples` is 0, and otherwise random ones, whose sizes have the cumulative
// distribution `size_odds`. If scores are kept, let x be a node's score for one group. The result
// then holds n sums of x, n of x^2, n of x times the total of all nodes, and the steps taken.
Job cascade_credits(const Csr& graph, CascadeRule rule, std::size_t max_seeds,
                    std::vector<double> size_odds, std::size_t samples, std::uint64_t seed,
                    Summary summary);

// The share of credit over given groups; group g is members[starts[g]] to members[starts[g + 1]].
Job group_credits(const Csr& graph, CascadeRule rule, std::vector<std::size_t> starts,
                  std::vector<NodeId> members, std::vector<double> probabilities, Summary summary);

}  // namespace netsway

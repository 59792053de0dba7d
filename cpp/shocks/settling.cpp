// Where repeated DebtRank ends, for 16 scenarios at once.
//
// The rises of all rounds add up to h = min(1, shock + impacts' h). Among the nodes that the shock
// reaches, that equation has only one solution, since its right side is concave and the shock feeds
// every part. So the rounds need not be followed. Gauss-Seidel sweeps use each new stress at once,
// and when the changes shrink at a steady rate, the rest of their series is added in one leap
// (Aitken). A leap that goes too far does no harm: it is the test of the equation that ends the
// work.
//
// That test is relative, node by node. A sum over nodes would overlook a small loss that circles in
// a fragile group and grows until the group fails.
#include <bit>
#include <cmath>
#include <utility>

#include "graph/sparse_vector.hpp"
#include "runtime/stop.hpp"
#include "shocks/shocks.hpp"
#include "shocks/wide.hpp"

namespace netsway {
namespace {

constexpr std::size_t kMostSweeps = 1500;  // after which a scenario counts as unsettled
// Sweeps from one leap to the next: one for the last leap to wear off, and three to see two rates.
constexpr std::size_t kBetweenLeaps = 4;
constexpr double kRounding = 2e-15;  // a relative change that rounding alone can cause

using LaneSet = std::uint32_t;  // a bit for each lane

bool holds_lane(LaneSet lanes, std::size_t lane) { return (lanes >> lane) & 1; }

// Follows one scenario's changes from sweep to sweep.
class Pace {
 public:
  // Takes note of how far a sweep moved the stresses. Returns how many times the last rise to add
  // now, which is 0 unless the changes shrink at a steady rate.
  double leap_after(double moved, bool may_leap) {
    const double earlier_rate = rate_;
    rate_ = moved / last_moved_;
    last_moved_ = moved;
    const double gap = 1 - rate_;
    const bool is_steady =
        std::abs(rate_ - earlier_rate) < kSteady * std::max(std::abs(gap), 1 / longest_allowed_);
    if (!may_leap || !is_steady || rate_ < kSlow || rate_ > kExplosive) return 0;
    double leap = longest_allowed_;
    if (gap * longest_allowed_ > rate_) {
      leap = rate_ / gap;  // the rest of the geometric series
    } else {
      longest_allowed_ *= kBolder;  // the rest is longer than allowed, or endless
    }
    recent_leap_ = std::max(leap, recent_leap_ / kBolder);
    return leap;
  }

  // The relative change below which a stress counts as settled.
  //
  // If changes shrink at the rate r, what remains is r / (1 - r) times the last. That factor is
  // about the longest leap; and for a rate that no leap has caught, at most the sweeps so far.
  double precision(double tolerance, double sweeps) const {
    return std::max(tolerance / std::max(recent_leap_, std::max(sweeps, 1.0)), kRounding);
  }

 private:
  // Two rates are steady if they differ by less than this share of their gap to 1.
  static constexpr double kSteady = 0.1;
  // At rates outside these two, sweeps alone are quick enough.
  static constexpr double kSlow = 0.1;
  static constexpr double kExplosive = 1.1;
  static constexpr double kFirstLongestLeap = 16;
  static constexpr double kBolder = 4;  // the growth of the longest leap allowed

  double last_moved_ = 1;
  double rate_ = 0;  // the last sweep's change over that of the sweep before
  double longest_allowed_ = kFirstLongestLeap;
  double recent_leap_ = 0;  // the longest leap made, where older ones fade
};

// Most shocks reach the largest hub at once, and with it the same great part of the graph. That
// part is searched only here.
struct Hub {
  explicit Hub(const Csr& impacts) : reach(impacts.n) {
    const Csr debtors = impacts.reversed();
    const auto paths_through = [&](NodeId v) {
      return 1.0 * debtors.degree(v) * impacts.degree(v);
    };
    for (NodeId v = 0; v < impacts.n; ++v)
      if (paths_through(v) > paths_through(node)) node = v;
    reach.insert(node);
    for (std::size_t i = 0; i < reach.members().size(); ++i)
      for (NodeId v : impacts.neighbours(reach.members()[i])) reach.insert(v);
  }

  NodeId node = 0;
  NodeSet reach;
};

struct Problem {
  Csr impacts;
  Csr debtors;
  Hub hub;
  Scenarios scenarios;
  double tolerance;
  std::vector<double> size;
};

// A unit is a tile of kShockLanes scenarios.
class SettledLosses {
 public:
  explicit SettledLosses(const Problem& problem)
      : problem_(problem),
        cells_(outcome_cells(problem.impacts.n, problem.size)),
        stress_(problem.impacts.n * kShockLanes),
        rise_(stress_.size()),
        shock_row_(problem.impacts.n),
        reached_(problem.impacts.n) {}

  void operator()(Block& block) {
    const std::size_t first = block.first * kShockLanes;
    const std::size_t last = std::min(block.last * kShockLanes, problem_.scenarios.count());
    const auto outcomes = block.output(first * cells_, (last - first) * cells_);
    for (std::size_t s = first; s < last; s += kShockLanes) {
      const std::size_t count = std::min(kShockLanes, last - s);
      apply_shocks(s, count);
      list_reached();
      settle(count, &outcomes[(s - first) * cells_], block.isa);
      for (NodeId v : nodes_) {
        shock_row_[v] = 0;
        std::fill_n(&stress_[v * kShockLanes], kShockLanes, 0);
      }
    }
  }

 private:
  // Gives each node that these scenarios hit a row of shocks. All others share row 0.
  void apply_shocks(std::size_t first, std::size_t count) {
    const Scenarios& all = problem_.scenarios;
    shocks_.assign(kShockLanes, 0);
    for (std::size_t lane = 0; lane < count; ++lane) {
      for (std::size_t k = all.starts[first + lane]; k < all.starts[first + lane + 1]; ++k) {
        NodeId& row = shock_row_[all.nodes[k]];
        if (row == 0) {
          row = shocks_.size() / kShockLanes;
          shocks_.resize(shocks_.size() + kShockLanes);
        }
        shocks_[row * kShockLanes + lane] = all.shares[k];
        reached_.insert(all.nodes[k]);
      }
    }
  }

  // Lists in nodes_, in increasing order, all that the shocks can reach.
  void list_reached() {
    // So many nodes can be scanned in the time that sorting takes for one.
    constexpr std::size_t kScannedPerSorted = 16;
    for (std::size_t i = 0; i < reached_.members().size(); ++i) {
      const NodeId u = reached_.members()[i];
      if (reached_.contains(problem_.hub.node) && problem_.hub.reach.contains(u)) continue;
      for (NodeId v : problem_.impacts.neighbours(u)) reached_.insert(v);
    }
    if (reached_.contains(problem_.hub.node))
      for (NodeId v : problem_.hub.reach.members()) reached_.insert(v);
    nodes_.clear();
    if (reached_.members().size() * kScannedPerSorted < problem_.impacts.n) {
      nodes_.assign(reached_.members().begin(), reached_.members().end());
      std::ranges::sort(nodes_);
    } else {
      for (NodeId v = 0; v < problem_.impacts.n; ++v)
        if (reached_.contains(v)) nodes_.push_back(v);
    }
    reached_.clear();
  }

  // Sweeps until `count` lanes have settled, and writes their outcomes to `out`. Each is written as
  // soon as it has settled, so its result does not depend on the others.
  void settle(std::size_t count, double* out, Isa isa) {
    Pace paces[kShockLanes];
    LaneSet unsettled = (1u << count) - 1;
    bool only_rising = true;
    for (std::size_t sweep = 0; unsettled && sweep < kMostSweeps; ++sweep) {
      const bool may_leap = sweep > kBetweenLeaps && sweep % kBetweenLeaps == 1;
      StressLanes lanes{};
      lanes.shocks = shocks_.data();
      lanes.shock_row = shock_row_.data();
      lanes.stress = stress_.data();
      lanes.rise = may_leap ? rise_.data() : nullptr;
      lanes.only_rising = only_rising;
      for (std::size_t k = 0; k < count; ++k)
        lanes.precision[k] = paces[k].precision(problem_.tolerance, sweep);
      sweep_reached(lanes, isa);

      double leaps[kShockLanes] = {};
      LaneSet settled = 0;
      for (std::size_t k = 0; k < count; ++k) {
        if (!holds_lane(unsettled, k)) continue;
        if (lanes.excess[k] > 0)
          leaps[k] = paces[k].leap_after(lanes.moved[k], may_leap);
        else
          settled |= 1u << k;
      }
      if (settled) write_settled(settled, lanes, out, isa);
      unsettled ^= settled;
      if (std::ranges::max(leaps) > 0) {
        wide::leap_stress[isa](nodes_.data(), nodes_.size(), leaps, lanes);
        only_rising = false;
      }
    }
    for (std::size_t k = 0; k < count; ++k)
      if (holds_lane(unsettled, k)) out[k * cells_] = kUnsettledLoss;
  }

  void sweep_reached(StressLanes& lanes, Isa isa) const {
    constexpr std::size_t kStretch = 1 << 14;  // nodes between looks at the stop flag
    for (std::size_t i = 0; i < nodes_.size(); i += kStretch) {
      check_stop();
      const std::size_t count = std::min(kStretch, nodes_.size() - i);
      wide::sweep_stress[isa](problem_.debtors, &nodes_[i], count, lanes);
    }
  }

  void write_settled(LaneSet settled, const StressLanes& lanes, double* out, Isa isa) const {
    double added[kShockLanes] = {};
    double defaults[kShockLanes] = {};
    if (!problem_.size.empty())
      wide::sum_stress[isa](nodes_.data(), nodes_.size(), lanes, problem_.size.data(), kDefault,
                            added, defaults);
    for (; settled; settled &= settled - 1) {
      const std::size_t lane = std::countr_zero(settled);
      double* outcome = out + lane * cells_;
      if (problem_.size.empty()) {
        for (NodeId v : nodes_) outcome[v] = stress_[v * kShockLanes + lane];
      } else {
        outcome[kAddedLoss] = std::max(added[lane], 0.0);
        outcome[kDefaultCount] = defaults[lane];
      }
    }
  }

  const Problem& problem_;
  std::size_t cells_;  // of one scenario's outcome

  // What StressLanes points to.
  Aligned<double> stress_;
  Aligned<double> rise_;
  Aligned<double> shocks_;
  std::vector<NodeId> shock_row_;

  std::vector<NodeId> nodes_;  // that the tile's shocks reach
  NodeSet reached_;
};

}  // namespace

Job settled_losses(const Csr& impacts, Scenarios scenarios, double tolerance,
                   std::vector<double> size) {
  scenarios.require_valid(impacts.n);
  require(impacts.n > 0 && tolerance >= 0, "no nodes, or a bad tolerance");
  const std::size_t count = scenarios.count();
  const Shape shape{tiles_of(count, kShockLanes), count * outcome_cells(impacts.n, size)};
  return make_job<SettledLosses>(shape, Problem{impacts, impacts.reversed(), Hub(impacts),
                                                std::move(scenarios), tolerance, std::move(size)});
}

// The reverse of the order in which a depth-first search finishes them.
std::vector<NodeId> forward_order(const Csr& graph) {
  std::vector<NodeId> order;
  std::vector<std::pair<NodeId, EdgeId>> path;  // each node with its next edge
  NodeSet seen(graph.n);
  const auto enter = [&](NodeId v) {
    if (seen.contains(v)) return;
    seen.insert(v);
    path.emplace_back(v, graph.offsets[v]);
  };
  Steps steps;
  for (NodeId root = 0; root < graph.n; ++root) {
    enter(root);
    while (!path.empty()) {
      auto& [u, next] = path.back();
      if (next < graph.offsets[u + 1]) {
        enter(graph.heads[next++]);
      } else {
        order.push_back(u);
        path.pop_back();
      }
      steps.add();
    }
  }
  std::ranges::reverse(order);
  return order;
}

}  // namespace netsway

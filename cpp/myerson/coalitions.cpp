// The Myerson value, as a sum over connected sets alone.
//
// In a random order of arrival, a connected set of s members with b outside neighbours is a
// component from when its last member comes until the first of those neighbours does. So
//
//   each member gains its worth with chance     (s - 1)! b! / (s + b)!
//   each neighbour loses it with chance         s! (b - 1)! / (s + b)!
#include "myerson/myerson.hpp"
#include "runtime/random.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr std::size_t kStepsPerSet = 16;
constexpr std::size_t kEstimateSteps = 5'000'000;  // of all probes together
constexpr double kHugeCount = 1e100;  // a probe ends here, well before its count could overflow

// Grows a connected set by deciding, for each node met, whether it joins or stays out. Nodes below
// the root stay out, so each set arises once.
class Growth {
 public:
  explicit Growth(const Csr& graph) : graph_(graph), seen_(graph.n) {}

  void start(NodeId root) {
    for (NodeId v : met_) seen_[v] = false;
    members.clear();
    boundary.clear();
    joins_.clear();
    met_.assign(1, root);
    seen_[root] = true;
    next_ = 0;
    decide(true);
  }

  // Whether every node met has been decided on.
  bool complete() const { return next_ == met_.size(); }
  bool may_join() const { return met_[next_] > met_[0]; }

  // Decides on the next node met.
  void decide(bool joins) {
    const NodeId u = met_[next_++];
    if (!joins) {
      boundary.push_back(u);
      return;
    }
    joins_.push_back({next_ - 1, met_.size(), boundary.size()});
    members.push_back(u);
    for (NodeId v : graph_.neighbours(u)) {
      if (seen_[v]) continue;
      seen_[v] = true;
      met_.push_back(v);
    }
  }

  // Turns the last join into a refusal. False if only the root is left.
  bool backtrack() {
    if (joins_.size() == 1) return false;
    const Join last = joins_.back();
    joins_.pop_back();
    for (; met_.size() > last.met; met_.pop_back()) seen_[met_.back()] = false;
    boundary.resize(last.boundary);
    members.pop_back();
    next_ = last.position;
    decide(false);
    return true;
  }

  // Calls visit() for each set until it returns false.
  template <class Visit>
  bool for_sets(Visit visit) {
    for (NodeId root = 0; root < graph_.n; ++root) {
      start(root);
      do {
        while (!complete()) decide(may_join());
        if (!visit()) return false;
      } while (backtrack());
    }
    return true;
  }

  std::vector<NodeId> members;
  std::vector<NodeId> boundary;

 private:
  // What is needed to undo a join.
  struct Join {
    std::size_t position;  // of the node in met_
    std::size_t met;       // the size of met_ before it
    std::size_t boundary;  // and that of `boundary`
  };

  const Csr& graph_;
  std::vector<char> seen_;
  std::vector<NodeId> met_;
  std::vector<Join> joins_;
  std::size_t next_ = 0;  // the first node of met_ that is not decided on
};

}  // namespace

double count_connected_sets(const Csr& graph, std::size_t most) {
  Growth growth(graph);
  Steps steps;
  std::size_t count = 0;
  const bool counted_all = growth.for_sets([&] {
    steps.add(kStepsPerSet);
    return ++count <= most;
  });
  if (counted_all) return count;

  // Knuth's estimator: a random set stands for 2^(choices it had).
  double sum = 0;
  double probes = 0;
  const std::size_t last_step = steps.count() + kEstimateSteps;
  for (; steps.count() < last_step; ++probes) {
    Random random(0, probes);
    growth.start(static_cast<std::size_t>(probes) % graph.n);
    double sets = graph.n;
    while (!growth.complete() && sets < kHugeCount) {
      steps.add();
      if (growth.may_join()) sets *= 2;
      growth.decide(growth.may_join() && random.uniform() < 0.5);
    }
    steps.add(kStepsPerSet);
    sum += sets;
  }
  return std::max<double>(count, sum / probes);
}

std::vector<double> coalition_shares(const Csr& graph,
                                     const std::function<double(std::span<const NodeId>)>& worth) {
  std::vector<double> shares(graph.n);
  Growth growth(graph);
  growth.for_sets([&] {
    const double s = growth.members.size();
    const double b = growth.boundary.size();
    double amount = worth(growth.members);  // times s! b! / (s + b)!
    for (double i = 1; i <= std::min(s, b); ++i) amount *= i / (std::max(s, b) + i);
    for (NodeId v : growth.members) shares[v] += amount / s;
    for (NodeId v : growth.boundary) shares[v] -= amount / b;
    return true;
  });
  return shares;
}

}  // namespace netsway

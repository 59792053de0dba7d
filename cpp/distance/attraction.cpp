// The common-neighbour part of MBA (Zeng et al. 2018).
//
// Node j attracts i with (common + 1) * pull_i * pull_j / hops^2. The sweeps count every pair as if
// it had no common neighbours; only pairs within two hops can have any, and they are corrected
// here.
#include "distance/distance.hpp"
#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr double kTie = 1e-12;  // an attraction must pass the mean by more than this share

// The cells of common_neighbour_terms for each node.
enum Cell { kSum, kBar, kGained, kCells };

struct Problem {
  Csr graph;
  std::vector<double> pull;
  std::vector<double> plain;
};

// The nodes that share a neighbour with one node.
class CommonNeighbours {
 public:
  explicit CommonNeighbours(const Csr& graph)
      : graph_(graph), common_(graph.n), near_(graph.n + 1), closeness_(graph.n, kTwoHops) {}

  void find(NodeId i) {
    for (NodeId j : nodes) common_[j] = 0;
    for (NodeId j : adjacent_) closeness_[j] = kTwoHops;
    adjacent_ = graph_.neighbours(i);
    std::uint32_t* common = common_.data();
    NodeId* near = near_.data();
    std::size_t count = 0;
    common[i] = 1;  // keeps i off the list
    for (NodeId h : adjacent_) {
      closeness_[h] = 1;
      steps_.add(graph_.degree(h));
      for (NodeId j : graph_.neighbours(h)) {
        // Without a branch: j is always written, and kept only the first time.
        near[count] = j;
        const bool is_new = common[j] == 0;
        ++common[j];
        count += is_new;
      }
    }
    common[i] = 0;
    nodes = {near, count};
  }

  // What the common neighbours with j add to an attraction of this pull.
  double boost(NodeId j, double pull) const { return common_[j] * (pull * closeness_[j]); }
  // 1 if the attraction passes the bar only thanks to them, and otherwise 0.
  int gained(NodeId j, double pull, double bar) const {
    const double alone = pull * closeness_[j];
    const bool passes = (common_[j] + 1) * alone > bar;
    const bool passes_alone = alone > bar;
    return passes - passes_alone;  // no branch
  }

  std::span<const NodeId> nodes;

 private:
  static constexpr double kTwoHops = 0.25;

  const Csr& graph_;
  std::span<const NodeId> adjacent_;
  std::vector<std::uint32_t> common_;
  std::vector<NodeId> near_;
  std::vector<double> closeness_;  // 1 / hops^2
  Steps steps_;
};

class CommonNeighbourTerms {
 public:
  explicit CommonNeighbourTerms(const Problem& problem) : problem_(problem), near_(problem.graph) {}

  void operator()(Block& block) {
    auto out = block.own_output(kCells).begin();
    for (NodeId i = block.first; i < block.last; ++i, out += kCells) {
      near_.find(i);
      double sum = problem_.plain[i];
      for (NodeId j : near_.nodes) sum += near_.boost(j, problem_.pull[j]);
      const double bar = (1 + kTie) * sum / problem_.graph.n;
      int gained = 0;
      for (NodeId j : near_.nodes) gained += near_.gained(j, problem_.pull[j], bar);
      out[kSum] = sum;
      out[kBar] = bar;
      out[kGained] = gained;
    }
  }

 private:
  const Problem& problem_;
  CommonNeighbours near_;
};

struct SampledProblem {
  Csr graph;
  std::vector<double> pull;
  std::vector<double> bars;
  std::vector<NodeId> targets;
};

// The same pairs, from the side of the target.
class SampledGains {
 public:
  explicit SampledGains(const SampledProblem& problem) : problem_(problem), near_(problem.graph) {}

  void operator()(Block& block) {
    const auto out = block.output(0, problem_.graph.n);
    for (NodeId j : std::span(problem_.targets).subspan(block.first, block.last - block.first)) {
      near_.find(j);
      for (NodeId i : near_.nodes) out[i] += near_.gained(i, problem_.pull[j], problem_.bars[i]);
    }
  }

 private:
  const SampledProblem& problem_;
  CommonNeighbours near_;
};

}  // namespace

Job sampled_gains(const Csr& graph, std::vector<double> pull, std::vector<NodeId> targets,
                  std::vector<double> bars) {
  require(pull.size() == graph.n && bars.size() == graph.n, "one value per node");
  require_below(targets, graph.n, "no such node");
  const Shape shape{targets.size(), graph.n, graph.n};
  return make_job<SampledGains>(
      shape, SampledProblem{graph, std::move(pull), std::move(bars), std::move(targets)});
}

Job common_neighbour_terms(const Csr& graph, std::vector<double> pull, std::vector<double> plain) {
  require(pull.size() == graph.n && plain.size() == graph.n, "one value per node");
  return make_job<CommonNeighbourTerms>({graph.n, kCells * std::size_t{graph.n}},
                                        Problem{graph, std::move(pull), std::move(plain)});
}

}  // namespace netsway

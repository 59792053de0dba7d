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

constexpr double kTie = 1e-12;

struct Problem {
  Csr graph;
  std::vector<double> pull, plain;
};

class CommonNeighbours {
 public:
  explicit CommonNeighbours(const Problem& p)
      : p_(p), common_(p.graph.n), near_(p.graph.n + 1), closeness_(p.graph.n, 0.25) {}

  void operator()(Block& block) {
    const auto out = block.own_output(3);
    for (NodeId i = block.first; i < block.last; ++i) {
      const auto near = count_common(i);
      for (NodeId j : p_.graph.neighbours(i)) closeness_[j] = 1;
      double sum = p_.plain[i];
      for (NodeId j : near) sum += common_[j] * (p_.pull[j] * closeness_[j]);
      const double bar = (1 + kTie) * sum / p_.graph.n;
      int gained = 0;
      for (NodeId j : near) {
        const double alone = p_.pull[j] * closeness_[j];
        gained += ((common_[j] + 1) * alone > bar) - (alone > bar);
        common_[j] = 0;
      }
      for (NodeId j : p_.graph.neighbours(i)) closeness_[j] = 0.25;
      std::ranges::copy(std::initializer_list<double>{sum, bar, 1.0 * gained},
                        &out[3 * (i - block.first)]);
    }
  }

 private:
  std::span<const NodeId> count_common(NodeId i) {
    std::uint32_t* common = common_.data();
    NodeId* near = near_.data();
    std::size_t count = 0;
    common[i] = 1;  // keeps i off the list
    for (NodeId h : p_.graph.neighbours(i)) {
      steps_.add(p_.graph.degree(h));
      for (NodeId j : p_.graph.neighbours(h)) {
        near[count] = j;
        count += common[j]++ == 0;
      }
    }
    common[i] = 0;
    return {near, count};
  }

  const Problem& p_;
  std::vector<std::uint32_t> common_;
  std::vector<NodeId> near_;
  std::vector<double> closeness_;  // 1 / hops^2
  Steps steps_;
};

}  // namespace

Job common_neighbour_terms(const Csr& graph, std::vector<double> pull, std::vector<double> plain) {
  require(pull.size() == graph.n && plain.size() == graph.n, "one value per node");
  return make_job<CommonNeighbours>({graph.n, 3 * std::size_t{graph.n}},
                                    Problem{graph, std::move(pull), std::move(plain)});
}

}  // namespace netsway

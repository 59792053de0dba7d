// Shortest paths between random pairs, each drawn evenly among the pair's shortest paths.
//
// Two searches grow towards each other, always the one with fewer edges ahead (Borassi and Natale
// 2016). On a graph with hubs they meet after a tiny part of it. Before a level is grown it is only
// tested for edges into the other side, since the last level is most of the work, and that way it
// needs no writes.
#include <utility>

#include "distance/distance.hpp"
#include "distance/wide.hpp"
#include "runtime/random.hpp"
#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr std::size_t kProbeCost = 16;  // a binary search in a row, in steps of a scan
constexpr std::size_t kStepsPerGrownEdge = 4;
// Counts are scaled down from here, so two can be multiplied.
constexpr double kManyPaths = 0x1p400;

struct Problem {
  Csr out, in;
  std::uint64_t seed;
  std::size_t first;  // the number of the first sample
};

// One of the two searches.
class Ball {
 public:
  explicit Ball(const Csr& onward)
      : onward_(onward), inside_(tiles_of(onward.n, kWordBits)), slot_(onward.n) {}

  void start(NodeId root) {
    for (const Member& member : members_) inside_[member.node / kWordBits] = 0;
    members_.clear();
    rim_ = edges_ahead = 0;
    admit(root, kNoNode, 1);
  }

  // Adds a level. Each member keeps one predecessor, chosen in proportion to the paths through it.
  void grow(Random& random) {
    const std::size_t end = members_.size();
    double scale = 1;
    for (std::size_t i = rim_; i < end; ++i)
      if (members_[i].paths > kManyPaths) scale = 1 / kManyPaths;
    edges_ahead = 0;
    const std::size_t old_rim = rim_;
    rim_ = end;
    for (std::size_t i = old_rim; i < end; ++i) {
      const double paths = members_[i].paths * scale;
      for (NodeId v : onward_.neighbours(members_[i].node)) {
        if (!holds(v)) {
          admit(v, i, paths);
        } else if (slot_[v] >= end) {
          Member& known = members_[slot_[v]];
          known.paths += paths;
          if (random.uniform() * known.paths < paths) known.parent = i;
        }
      }
    }
  }

  // Calls visit(own member, other's member, paths) for each edge between the rims.
  template <class Visit>
  void for_bridges(const Ball& other, Steps& steps, Visit visit) const {
    const std::size_t others = other.members_.size() - other.rim_;
    for (std::size_t i = rim_; i < members_.size(); ++i) {
      const auto row = onward_.neighbours(members_[i].node);
      const auto visit_bridge = [&](std::size_t j) {
        visit(i, j, members_[i].paths * other.members_[j].paths);
      };
      steps.add(std::min(row.size(), kProbeCost * others) + kProbeCost);
      if (row.size() > kProbeCost * others) {  // a hub: look for the few others in its row
        for (std::size_t j = other.rim_; j < other.members_.size(); ++j)
          if (std::ranges::binary_search(row, other.members_[j].node)) visit_bridge(j);
      } else {
        for (NodeId v : row)
          if (other.holds(v)) visit_bridge(other.slot_[v]);
      }
    }
  }

  // Counts each node from this member back to the root, but not the root.
  void credit_way_back(std::size_t member, std::span<double> counts) const {
    for (; member != 0; member = members_[member].parent) counts[members_[member].node] += 1;
  }

  std::size_t edges_ahead = 0;  // out of the rim

 private:
  struct Member {
    NodeId node;
    NodeId parent;  // its place in members_
    double paths;
  };

  bool holds(NodeId v) const { return (inside_[v / kWordBits] >> (v % kWordBits)) & 1; }

  void admit(NodeId v, NodeId parent, double paths) {
    inside_[v / kWordBits] |= std::uint64_t{1} << (v % kWordBits);
    slot_[v] = members_.size();
    members_.push_back({v, parent, paths});
    edges_ahead += onward_.degree(v);
  }

  const Csr& onward_;
  std::vector<std::uint64_t> inside_;  // bits, which stay in the cache
  std::vector<NodeId> slot_;           // in members_
  std::vector<Member> members_;
  std::size_t rim_ = 0;  // the first member of the last level
};

class PathSamples {
 public:
  explicit PathSamples(const Problem& problem)
      : problem_(problem), balls_{Ball(problem.out), Ball(problem.in)} {}

  void operator()(Block& block) {
    const auto out = block.output(0, problem_.out.n + std::size_t{1});
    const auto counts = out.first(problem_.out.n);
    double& steps_taken = out.back();
    const std::size_t before = steps_.count();
    for (std::size_t k = block.first; k < block.last; ++k) {
      Random random(problem_.seed, problem_.first + k);
      const NodeId source = random.below(problem_.out.n);
      // Any node but the source, each as likely.
      const NodeId target = (source + 1 + random.below(problem_.out.n - 1)) % problem_.out.n;
      balls_[0].start(source);
      balls_[1].start(target);
      while (!meet(random, counts)) continue;
    }
    steps_taken = steps_.count() - before;
  }

 private:
  // Credits a path if the balls touch, and otherwise grows one. True once the pair is settled.
  bool meet(Random& random, std::span<double> counts) {
    const int side = balls_[1].edges_ahead < balls_[0].edges_ahead ? 1 : 0;
    Ball& near = balls_[side];
    Ball& far = balls_[1 - side];
    if (near.edges_ahead == 0) return true;
    double all = 0;
    std::size_t own = 0;
    std::size_t other = 0;
    near.for_bridges(far, steps_, [&](std::size_t i, std::size_t j, double paths) {
      // Each bridge replaces the choice so far with its share of the paths so far.
      all += paths;
      if (random.uniform() * all < paths) {
        own = i;
        other = j;
      }
    });
    if (all == 0) {
      steps_.add(kStepsPerGrownEdge * near.edges_ahead);
      near.grow(random);
      return false;
    }
    near.credit_way_back(own, counts);
    far.credit_way_back(other, counts);
    return true;
  }

  const Problem& problem_;
  Ball balls_[2];
  Steps steps_;
};

}  // namespace

Job path_samples(const Csr& graph, std::size_t first, std::size_t count, std::uint64_t seed) {
  require(graph.n >= 2, "a pair needs two nodes");
  const std::size_t cells = graph.n + std::size_t{1};
  return make_job<PathSamples>({count, cells, cells},
                               Problem{graph, graph.reversed(), seed, first});
}

}  // namespace netsway
